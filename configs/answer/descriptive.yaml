method: answer/descriptive
model:
  analyzer: plain
  ellipsis: null
  patterns: descriptions
  examples: null
  least_count: 3
  least_precision: 0.45
  is_a: true
  least_match: 0.7
  fallback: true
