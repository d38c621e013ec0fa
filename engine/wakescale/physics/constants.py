"""Exact constants."""

GRAVITY = 9.80665  # m/s²
KNOT = 1852 / 3600  # m/s
