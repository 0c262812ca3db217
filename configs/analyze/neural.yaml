method: analyze/neural
model:
  morphemes: auto
  entities: null
  user_dictionary: null
  gazetteers: []
  names: []
  lemmas: null
  cutoff: 2
  units: characters
  subwords: 2000
  embedding_size: 160
  hidden_size: 160
  layers: 3
  dropout: 0.4
  pretrained: null
  feature_dropout: 0.45
  tagger_size: 128
  arc_size: 192
  relation_size: 96
  output_dropout: 0.25
  tag_weight: 0.5
  epochs: 30
  patience: 30
  batch_tokens: 768
  learning_rate: 0.004
  pretrained_learning_rate: 0.0001
  weight_decay: 0.2
  templates:
    - word
    - prefix1
    - prefix3
    - suffix1
    - suffix2
    - suffix3
    - shape length
    - listed.1
