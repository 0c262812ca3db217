method: classify/transformer
model:
  analyzer: plain
  expansion: none
  expand_to: 20
  summary_sentences: 1
  held_out: 0.0
  pretrained: sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2
  frozen: embeddings
  bf16: true
  max_tokens: 256
  linear_weight: null
  epochs: 3
  patience: 3
  batch_tokens: 1024
  learning_rate: 0.001
  pretrained_learning_rate: 0.00005
  weight_decay: 0.01
