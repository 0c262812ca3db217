method: frames/nearest
model:
  hownet: auto
  pairs: nearest
  least_precision: 0.4
  least_support: 1.0
  own_counts: false
