"""A marker SVG as it stands, after whatever was done to it in an editor."""
