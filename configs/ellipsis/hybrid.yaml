method: ellipsis/hybrid
model:
  rules: ellipsis
  treebank: null
  combination: all
  class_precision: 0.3
  negative: 0.65
  positive: 0.35
  variance: 0.3
