"""What every method shares: the state of a search, and the making of claims for the checker."""
