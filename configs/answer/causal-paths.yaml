method: answer/causal-paths
model:
  dictionary: null
  level: 3
