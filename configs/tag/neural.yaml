method: tag/neural
model:
  analyzer: auto
  user_dictionary: null
  gazetteers: []
  cutoff: 3
  units: subwords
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
  templates:
    - word
    - prefix1
    - suffix1
    - suffix2
    - shape
    - listed.1
  character_templates:
    - word[-1..0] word[0..1]
    - kind
    - listed.1
