"""What to try next: fewer bins, a shorter one, a lattice, a race of starts, and the exact finish."""
