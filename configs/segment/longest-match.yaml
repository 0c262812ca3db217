method: segment/longest-match
model:
  direction: backward
  user_dictionary: null
