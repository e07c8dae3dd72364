"""The one tool path that every dialect writes."""
