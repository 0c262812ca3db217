method: wsd/naive-bayes
model:
  analyzer: auto
