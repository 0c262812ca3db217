method: anaphora/rules
model:
  rules: anaphora
  window: 3
  pronouns: true
  given_mentions: true
  choice: heuristics
  analyzer: null
