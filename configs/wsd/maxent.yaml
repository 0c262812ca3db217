method: wsd/maxent
model:
  analyzer: auto
  variance: 0.7
  topic: 0.3
  nearness: 1.5
  sharing: 0.4
  iterations: 40
  most_features: 1500000
