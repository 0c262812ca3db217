method: isa/transformer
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
  variance: 2.0
  iterations: 100
  pretrained: google-bert/bert-base-multilingual-cased
  vector_weight: 8.0
