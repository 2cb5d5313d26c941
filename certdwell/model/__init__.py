"""The system, with its exact entries and its graph, and the graph of moves that a question about it becomes."""
