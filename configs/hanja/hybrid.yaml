method: hanja/hybrid
model:
  direction: auto
  gloss: false
  glossary: null
  reading_rules: true
  order: 3
  discount_scale: 1.0
  branching: 24
  margin: 9.0
  beam: 32
  particle_cost: 5.0
  term_cost: 9.0
  text_cost: 5.0
  context: true
