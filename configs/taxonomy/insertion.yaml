method: taxonomy/insertion
model:
  analyzer: auto
  extend: true
  system: insertion
  specificity: in/adj
  similarity: in/varg
  threshold: 0.0
