method: search/cluster-rerank
model:
  analyzer: plain
  stop_words: long
  dictionary: null
  translation: all
  loanwords: false
  clustered: 300
  threshold: 0.41
