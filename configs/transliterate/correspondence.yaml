method: transliterate/correspondence
model:
  view: correspondence
  window: 3
  learner: maxent
  pronunciations: cmudict
  estimation_entries: null
  neighbours: 1
  gain_ratio: false
  cutoff: 2
  variance: 1.0
  iterations: 60
  max_source: 4
  max_target: null
  size_penalty: 0.3
  alignment_passes: 10
  beam: 10
