method: senses/contexts
model:
  analyzer: auto
  words: null
  objects: occurrences
  algorithms: [k-means, buckshot, fuzzy-1]
  senses: null
  most_senses: 8
  window: 15
  contextual_words: 300
  kept: 0.8
  dimensions: 50
  neighbours: 0.5
