method: segment/crf
model:
  analyzer: characters
  user_dictionary: null
  gazetteers: []
  cutoff: 2
  dense_from: 10
  variance: 1.0
  margin: 2.0
  iterations: 20
  temperature: 1.8
  templates: []
  character_templates:
    - word[-2..2]
    - word[-2..1] word[-1..2]
    - word[-1] word[1]
    - kind[-1] kind kind[1]
    - repeats1 repeats2 repeats1[1] repeats2[1]
    - seen.opens
    - seen.closes
    - seen.within
    - seen.2[-1] seen.2
    - seen.opens[1]
    - seen.closes[-1]
    - word seen.opens
    - word seen.closes
    - listed.opens
    - listed.closes
    - listed.within
    - listed.place
