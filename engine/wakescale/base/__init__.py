"""What every other package uses: array types, errors, frozen mappings and checks on values."""
