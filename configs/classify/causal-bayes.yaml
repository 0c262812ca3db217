method: classify/causal-bayes
model:
  analyzer: auto
  expansion: none
  expand_to: 20
  summary_sentences: 1
  held_out: 0.2
  units: words
  selector: weighted
  features: null
  dependence: causal
  second_step: none
  second_features: null
  parents: null
  threshold: null
