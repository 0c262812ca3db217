method: tag/bayes
model:
  analyzer: auto
  user_dictionary: null
  tagger: bayes
  word_dependent: true
  unseen_count: 0.5
