method: search/hybrid
model:
  analyzer: plain
  stop_words: long
  dictionary: null
  translation: weighted
  loanwords: true
  k1: 2.0
  b: 0.75
  lead: 2.0
  rarity: 0.3
  topics: 64
  topic_weight: 0.3
  feedback: 0.7
  feedback_documents: 10
  feedback_terms: 60
  cluster_weight: 0.0
  tune: true
