"""The marker as SVG. `reading` and `writing` share the tags, lines and units beside them."""
