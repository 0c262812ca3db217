method: senses/clusters
model:
  analyzer: auto
  words: null
  objects: words
  algorithms: [k-means, buckshot, committee, markov-1, markov-2, fuzzy-1, fuzzy-2]
  senses: null
  most_senses: 8
  window: 15
  contextual_words: 300
  kept: 0.8
  dimensions: 50
  neighbours: 0.0
