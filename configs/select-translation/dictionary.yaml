method: select-translation/dictionary
model:
  analyzer: auto
  space: none
  dimensions: 1
  passes: 1
  least_frequency: 20
  neighbours: 1
  context: false
