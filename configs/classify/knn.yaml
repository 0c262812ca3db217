method: classify/knn
model:
  analyzer: auto
  expansion: none
  expand_to: 20
  summary_sentences: 1
  held_out: 0.2
  repeats: true
  min_documents: 1
  neighbours: 20
  size_exponent: 0.375
