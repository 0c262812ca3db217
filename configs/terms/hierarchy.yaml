method: terms/hierarchy
model:
  analyzer: auto
  most: 10000
  dictionaries: null
  domain: null
  documents: null
  dictionary_weight: 0.6
  loanword_weight: 0.1
  frequency_weight: 0.3
