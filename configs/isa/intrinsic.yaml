method: isa/intrinsic
model:
  analyzer: auto
  scorer: hits
  steps: 3
  impact: true
  dummy: false
  distance: true
  normalise: false
  roles: true
  rule: auto
  low: 0.05
  high: 1.5
  lexicon: false
