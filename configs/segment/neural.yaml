method: segment/neural
model:
  analyzer: characters
  user_dictionary: null
  gazetteers: []
  cutoff: 3
  units: characters
  subwords: 2000
  embedding_size: 96
  hidden_size: 96
  layers: 1
  dropout: 0.3
  pretrained: null
  feature_dropout: 0.3
  epochs: 12
  patience: 6
  batch_tokens: 1024
  learning_rate: 0.01
  pretrained_learning_rate: 0.0001
  weight_decay: 0.1
  templates: []
  character_templates:
    - word[-1..0] word[0..1]
    - kind
    - seen.opens
    - seen.closes
    - seen.within
    - listed.place
