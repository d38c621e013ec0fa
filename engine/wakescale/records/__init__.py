"""Frozen inputs and results, their validation, and the table of quantities. No files are read."""
