"""The tables of a comparison, which several commands show."""
