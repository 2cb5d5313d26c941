"""The search's own arithmetic. None of it is trusted, and the checker shares none of it."""
