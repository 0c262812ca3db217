method: ellipsis/hybrid
model:
  rules: ellipsis
  treebank: null
  combination: likely
  class_precision: 0.5
  negative: 0.65
  positive: 0.35
  variance: 0.3
  analyzer: kiwi
  features: wide
  threshold: 0.35
