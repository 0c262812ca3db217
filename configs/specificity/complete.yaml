method: specificity/complete
model:
  analyzer: auto
  words: frequency
  whole_terms: false
  structure: 0.2
  compositional: 0.8
  least_modifiers: 0
