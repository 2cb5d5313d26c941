"""The HTML page about a checked certificate."""
