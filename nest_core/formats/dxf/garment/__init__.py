"""Garment files, AAMA-292 and ASTM D6673: a block for each piece and size, whose layers and texts say what is what."""
