method: chunk/crf
model:
  analyzer: auto
  user_dictionary: null
  gazetteers: []
  cutoff: 2
  dense_from: 20
  variance: 0.5
  margin: 3.0
  iterations: 25
  temperature: 2.0
  templates:
    - word[-2..2]
    - word[-1..0] word[0..1]
    - suffix2
    - shape
    - pos[-2..2]
    - pos[-2..1] pos[-1..2]
    - pos[-2..0] pos[-1..1] pos[0..2]
    - space[-1] space pos
    - word pos[-1..1]
    - word[-1] pos
    - word[1] pos
    - seen.place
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
