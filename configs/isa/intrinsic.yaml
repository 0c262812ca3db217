method: isa/intrinsic
model:
  analyzer: auto
  scorer: hits
  steps: 3
  impact: true
  dummy: true
  distance: true
  normalise: true
  roles: true
  rule: auto
  low: 0.05
  high: 1.5
