method: specificity/hybrid
model:
  analyzer: auto
  words: tf-idf
  whole_terms: false
  structure: 0.2
  compositional: 0.8
  least_modifiers: 2
