method: align/hmm
model:
  model: hmm
  first_passes: 3
  passes: 4
  agreement: true
  back_off: true
  smoothing: 2.0
  same_spelling: 1.0
  null_share: 0.15
  symmetrise: mean
  threshold: 0.4
  anchored: true
