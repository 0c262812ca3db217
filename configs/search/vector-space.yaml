method: search/vector-space
model:
  analyzer: plain
  stop_words: long
  dictionary: null
  translation: all
  loanwords: false
  clustered: 0
  threshold: 0.41
