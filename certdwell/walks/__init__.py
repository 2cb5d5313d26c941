"""The search among walks, in floats: norms, trees that contract and signals that grow."""
