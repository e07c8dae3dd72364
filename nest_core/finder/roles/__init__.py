"""What each line inside a piece is for."""
