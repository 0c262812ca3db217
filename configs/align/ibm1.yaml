method: align/ibm1
model:
  model: ibm1
  first_passes: 3
  passes: 4
  agreement: false
  back_off: false
  smoothing: 1.0
  same_spelling: 0.0
  null_share: 0.1
  symmetrise: grow
  threshold: 0.5
  anchored: false
