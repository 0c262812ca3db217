method: new-words/learned
model:
  agents: [learned]
  dictionary: auto
  dictionary_size: null
  min_frequency: 3
  max_length: 10
  sampled: 30
  enough: 10
  min_probability: 0.5
  checks: no-patterns
