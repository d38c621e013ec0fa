"""Plausibility checks. Each finding is data: a cause, a place, a size and a remedy."""
