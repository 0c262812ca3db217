method: transliterate/rules
model:
  pronunciations: cmudict
  rule_file: null
  compounds: true
  greek: true
  contextual: true
