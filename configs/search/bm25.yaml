method: search/bm25
model:
  analyzer: plain
  stop_words: short
  fields: {}
  user_dictionary: null
  synonyms: null
  passage_length: 4000
  min_relevance: 0.0
  dictionary: null
  translation: all
  loanwords: false
  k1: 1.5
  hangul_k1: null
  b: 0.75
  lead: 0.0
