"""Text files: their encoding, separator and rows."""
