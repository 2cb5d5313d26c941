modes:
  miss: [[1.1, 0.5], [0, 1.05]]
  hit: [[0.5, 0.4], [-0.3, 0.6]]
constraint: {mode: miss, at_most: 2, in_any: 4}
