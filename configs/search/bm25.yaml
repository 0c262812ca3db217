method: search/bm25
model:
  analyzer: plain
  stop_words: short
  dictionary: null
  translation: all
  loanwords: false
  k1: 1.5
  b: 0.75
  lead: 0.0
