method: wsd/relatives
model:
  analyzer: auto
  system: selection
  smoothing: 10000.0
