method: terms/c-value
model:
  analyzer: auto
  most: 10000
