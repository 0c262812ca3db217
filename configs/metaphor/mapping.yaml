method: metaphor/mapping
model:
  analyzer: auto
  target: null
  compare: null
  domains: general
  lexicon: null
  sumo: auto
  sharpness: 4.0
  same_target: 2.0
  least_similarity: 0.45
