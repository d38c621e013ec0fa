"""Hypothesis strategies for plausible ships, and for the inputs of every kind of method."""
