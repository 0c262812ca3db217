method: new-words/confirm
model:
  agents: [confirm]
  dictionary: auto
  dictionary_size: 50000
  min_frequency: 3
  max_length: 10
  sampled: 30
  enough: 10
  min_probability: 0.5
  checks: all
