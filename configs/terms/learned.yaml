method: terms/learned
model:
  analyzer: auto
  most: 10000
  hidden: 8
  variance: 0.1
  iterations: 60
