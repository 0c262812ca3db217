method: hanja/dictionary
model:
  direction: auto
  gloss: false
  glossary: null
  reading_rules: true
