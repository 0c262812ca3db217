method: transliterate/rules
model:
  pronunciations: cmudict
  rules: null
  compounds: true
  greek: true
  contextual: true
