method: dialog/ontology
model:
  switch: 0.4
  hownet: auto
  contrast: null
  semantic_words: 30
  weighted: true
