"""HP-GL."""
