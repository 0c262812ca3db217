method: tag/context-rules
model:
  analyzer: auto
  user_dictionary: null
  tagger: context-rules
  word_dependent: true
  unseen_count: 0.5
