"""From a piece as drawn to a piece as cut: other sizes, seam allowance and shrinkage."""
