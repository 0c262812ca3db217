method: tag/crf
model:
  analyzer: auto
  user_dictionary: null
  gazetteers: []
  cutoff: 2
  dense_from: 5
  variance: 1.0
  margin: 2.0
  iterations: 20
  temperature: 1.6
  templates:
    - word[-2..2]
    - word[-1..0] word[0..1]
    - prefix1
    - prefix2
    - suffix1
    - suffix2
    - suffix3
    - shape length
    - seen.1[-1..1]
    - suffix1[-1]
    - prefix1[1]
    - suffix1[1]
    - listed.1
  character_templates:
    - word[-2..2]
    - word[-1..0] word[0..1]
    - kind
    - listed.1
