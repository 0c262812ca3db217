method: ner/hmm
model:
  analyzer: auto
  user_dictionary: null
  view: both
  feature_weight: 0.07
  rounds: 145
  sampled: 200
  accepted: 20
