"""Which figures are the cut lines of pieces."""
