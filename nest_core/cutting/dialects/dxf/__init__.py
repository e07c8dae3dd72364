"""DXF for cutters, by layers or as ASTM D6673. It is a drawing, so `formats.dxf` reads its pieces."""
