method: tag/bigram
model:
  analyzer: auto
  user_dictionary: null
  tagger: bigram
  word_dependent: true
  unseen_count: 0.5
