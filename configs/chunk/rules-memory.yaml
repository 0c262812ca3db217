method: chunk/rules-memory
model:
  analyzer: auto
  user_dictionary: null
  system: hybrid
  rules: auto
  learner: memory
  neighbours: 1
  gain_ratio: true
  cutoff: 1
  variance: 0.1
  iterations: 60
