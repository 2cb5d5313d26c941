"""The search in floats, on a graph of moves alone: signals that grow, and norms that do not."""
