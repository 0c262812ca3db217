method: search/vector-space
model:
  analyzer: plain
  dictionary: null
  translation: all
  loanwords: false
  clustered: 0
  threshold: 0.41
