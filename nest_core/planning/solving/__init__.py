"""Which markers to try, and how many of each to cut."""
