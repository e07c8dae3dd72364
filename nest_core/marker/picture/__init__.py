"""What a marker looks like, in the stock's coordinates. The SVG and the PDF both draw this."""
