method: translate-term/nearby
model:
  vocabulary: null
  mode: fast
  anchors: 1.0
  chi_square: 0.3
  context: 0.3
  nearness: 1.0
