method: split/maxent
model:
  analyzer: auto
  scheme: wide
  rules: general
  short: 12
  shortest: 4
  least_count: 5
  threshold: 0.2
  variance: 0.3
  iterations: 40
  constraints: single
