method: specificity/contextual
model:
  analyzer: auto
  words: tf-idf
  whole_terms: false
  structure: 0.2
  compositional: 0.0
  least_modifiers: 2
