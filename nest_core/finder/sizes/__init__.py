"""Several sizes drawn on top of one another."""
