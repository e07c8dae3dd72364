"""What belongs to the sheet and not to any piece."""
