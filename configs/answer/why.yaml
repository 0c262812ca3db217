method: answer/why
model:
  analyzer: plain
  ellipsis: null
  by_document: true
  min_relevance: 0.2
  patterns: causes
  retrieved: 15
  expanded: 3
  own: 0.8
  before: 0.6
  after: 0.55
  context: 0.3
  variance: 0.03
