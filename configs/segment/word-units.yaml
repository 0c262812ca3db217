method: segment/word-units
model:
  granularity: word
  rules: auto
  segmenter: null
  direction: backward
  user_dictionary: null
  compound_count: 5
  compound_dice: 0.1
