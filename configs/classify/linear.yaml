method: classify/linear
model:
  analyzer: plain
  expansion: none
  expand_to: 20
  summary_sentences: 1
  held_out: 0.2
  multi_label: false
  label_threshold: null
  character_weights: [1.5, 1.0, 0.6]
  word_weights: [0.8, 0.5]
  min_documents: 2
  max_weights: 20000000
  supervision: 0.3
  balance: 1.0
  cost: 0.7
  iterations: 20
  cost_factors: [1.0, 0.4, 0.15]
