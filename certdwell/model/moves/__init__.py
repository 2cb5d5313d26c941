"""The graph of moves: every question about every kind of system, as the paths of one finite graph.

The kind of system and the question are settled here. docs/certificates.md defines the graph, which the checker builds
for itself. This is its counterpart in floats, with forecasts of the radii that the checker's balls will have.
"""
