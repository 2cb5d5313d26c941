"""What a checked certificate says: as values, in words and as files."""
