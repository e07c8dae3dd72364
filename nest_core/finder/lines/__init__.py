"""Strokes joined into figures, and how those lie to one another."""
