method: parse/pcfg
model:
  analyzer: auto
  transform: 0
  function_tags: false
  most_tags: 64
  rules: general
  vertical: 2
  horizontal: 1
  spaces: true
  smoothing: 5.0
  splitter: null
