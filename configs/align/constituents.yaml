method: align/constituents
model:
  analyzer: auto
  passes: 5
  crossing: true
