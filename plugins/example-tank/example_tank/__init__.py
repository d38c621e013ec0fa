"""Illustrations of a tank's own methods. Their numbers are invented: predict no ship with them."""
