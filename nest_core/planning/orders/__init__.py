"""From an order file to what each material must yield."""
