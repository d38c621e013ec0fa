"""Frozen inputs and results, their validation and the glossary. No files."""
