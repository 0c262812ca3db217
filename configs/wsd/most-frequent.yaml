method: wsd/most-frequent
model:
  analyzer: auto
