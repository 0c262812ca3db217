method: frames/noun-verb
model:
  hownet: auto
  pairs: mappings
  least_precision: 0.4
  least_support: 1.0
  own_counts: false
