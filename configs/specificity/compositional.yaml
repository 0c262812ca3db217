method: specificity/compositional
model:
  analyzer: auto
  words: tf-idf
  whole_terms: false
  structure: 0.2
  compositional: 1.0
  least_modifiers: 2
