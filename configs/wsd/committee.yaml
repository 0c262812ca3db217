method: wsd/committee
model:
  analyzer: auto
  members: 15
  certainty: 2.0
  rounds: 10
