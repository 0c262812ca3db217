method: parse/partial
model:
  analyzer: auto
  transform: 0
  function_tags: false
  most_tags: 64
  rules: general
  theta: 11.0
  verify: rules
  underspecify: true
  deep: true
  longest: 7
  folds: 10
  most_cases: 5000
