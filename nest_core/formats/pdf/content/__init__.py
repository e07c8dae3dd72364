"""From the commands of a page to its lines, words and pictures."""
