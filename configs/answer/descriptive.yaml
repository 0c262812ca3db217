method: answer/descriptive
model:
  analyzer: plain
  ellipsis: null
  by_document: true
  min_relevance: 0.2
  patterns: descriptions
  examples: null
  least_count: 3
  least_precision: 0.45
  is_a: true
  least_match: 0.7
  fallback: true
