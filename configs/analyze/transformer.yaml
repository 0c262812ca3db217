method: analyze/transformer
model:
  morphemes: auto
  entities: null
  user_dictionary: null
  gazetteers: []
  names: []
  lemmas: null
  cutoff: 3
  pretrained: auto
  frozen: embeddings
  bf16: true
  embedding_size: 64
  feature_dropout: 0.2
  tagger_size: 256
  arc_size: 384
  relation_size: 128
  output_dropout: 0.1
  tag_weight: 0.5
  epochs: 8
  patience: 8
  batch_tokens: 512
  learning_rate: 0.002
  pretrained_learning_rate: 0.0001
  weight_decay: 0.01
  templates:
    - word
    - suffix1
    - shape length
    - listed.1
