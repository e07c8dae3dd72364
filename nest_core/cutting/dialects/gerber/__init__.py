"""The Gerber-style cut file of ISO 6983."""
