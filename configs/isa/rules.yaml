method: isa/rules
model:
  analyzer: auto
  scorer: none
  steps: 1
  impact: false
  dummy: false
  distance: false
  normalise: false
  roles: false
  rule: ponzetto
  low: 0.0
  high: 0.0
  lexicon: true
