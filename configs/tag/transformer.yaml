method: tag/transformer
model:
  analyzer: auto
  user_dictionary: null
  gazetteers: []
  cutoff: 3
  pretrained: auto
  frozen: embeddings
  bf16: true
  embedding_size: 32
  feature_dropout: 0.1
  epochs: 3
  patience: 3
  batch_tokens: 512
  learning_rate: 0.001
  pretrained_learning_rate: 0.00005
  weight_decay: 0.01
  templates:
    - shape
    - suffix1
    - listed.1
  character_templates:
    - kind
    - listed.1
