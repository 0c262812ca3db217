method: frames/learned
model:
  hownet: auto
  variance: 0.5
  iterations: 40
  threshold: 0.4
  analyzer: null
