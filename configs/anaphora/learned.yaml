method: anaphora/learned
model:
  rules: anaphora
  window: 3
  pronouns: true
  given_mentions: true
  variance: 0.1
  hidden: 8
  iterations: 60
  analyzer: null
