"""What a garment takes and costs of each material, from real markers. See docs/quotes.md."""
