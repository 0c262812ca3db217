method: select-translation/lsa
model:
  analyzer: auto
  space: lsa
  dimensions: 200
  passes: 1
  least_frequency: 20
  neighbours: 10
  context: true
