method: wsd/transformer
model:
  analyzer: auto
  pretrained: auto
  depth: 10
  context: 32
  penalty: 0.2
  bf16: true
