method: hanja/lattice
model:
  direction: auto
  gloss: false
  glossary: null
  reading_rules: true
  level: character
  pos: extended
  transfer_weight: 1.0
  bigram_weight: 0.7
  sources: DU
  user_data: null
  chinese: null
  candidates: 12
