method: ner/crf
model:
  analyzer: auto
  user_dictionary: null
  gazetteers: []
  cutoff: 2
  dense_from: 20
  variance: 1.0
  margin: 1.5
  iterations: 20
  temperature: 2.0
  templates:
    - word[-2..3]
    - word[-2..1] word[-1..2]
    - suffix1 pos
    - prefix1
    - prefix2
    - suffix1
    - suffix2
    - shape length pos
    - pos[-2..2]
    - pos[-1..0] pos[0..1]
    - pos[-1] pos pos[1]
    - space[-1] space pos
    - seen.opens
    - seen.closes
    - seen.within
    - suffix1[-1]
    - suffix1[1]
    - listed.opens
    - listed.closes
    - listed.within
    - listed.place
  character_templates:
    - word[-2..2]
    - word[-2..1] word[-1..2]
    - kind[-1] kind kind[1]
    - seen.opens
    - seen.closes
    - seen.within
    - listed.opens
    - listed.closes
    - listed.within
    - listed.place
