method: taxonomy/suffix
model:
  analyzer: auto
  extend: true
