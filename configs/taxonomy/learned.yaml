method: taxonomy/learned
model:
  analyzer: auto
  extend: true
  hidden: 8
  variance: 0.1
  iterations: 60
  threshold: 0.05
  forest: true
