method: classify/svm
model:
  analyzer: auto
  expansion: none
  expand_to: 20
  summary_sentences: 1
  held_out: 0.2
  multi_label: false
  label_threshold: null
  repeats: true
  min_documents: 2
  cost: 1.0
  iterations: 60
