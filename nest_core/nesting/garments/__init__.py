"""What is asked of whole garments, put to the search as jobs of plain pieces."""
