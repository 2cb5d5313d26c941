"""Pictures of a checked certificate, and the page that holds them."""
