"""Illustrations of a later ITTC revision. Their numbers are invented: predict no ship with them."""
