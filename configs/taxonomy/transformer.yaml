method: taxonomy/transformer
model:
  analyzer: auto
  extend: true
  hidden: 16
  variance: 0.1
  iterations: 60
  threshold: 0.05
  pretrained: auto
