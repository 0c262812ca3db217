method: translate-term/combined
model:
  vocabulary: null
  mode: smart
  anchors: 0.39
  chi_square: 0.29
  context: 0.33
  nearness: 0.0
