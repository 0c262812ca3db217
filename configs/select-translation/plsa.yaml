method: select-translation/plsa
model:
  analyzer: auto
  space: plsa
  dimensions: 128
  passes: 50
  least_frequency: 20
  neighbours: 10
  context: false
