method: transliterate/joint-ngram
model:
  max_source: 4
  max_target: null
  size_penalty: 0.3
  alignment_passes: 15
  beam: 16
  order: 7
  discount_scale: 1.1
  branching: 8
  margin: 10.0
  lookup: true
  guess_origin: true
  calibrate: true
