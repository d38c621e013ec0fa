"""Friction lines."""
