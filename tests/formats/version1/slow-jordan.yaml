description: A slow Jordan block and its transpose. The dwell time is in the thousands.
modes:
  upper: [[0.999, 1], [0, 0.999]]
  lower: [[0.999, 0], [1, 0.999]]
