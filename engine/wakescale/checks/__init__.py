"""What is doubtful or has failed, as data: a cause, a place, a size and a remedy."""
