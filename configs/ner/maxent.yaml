method: ner/maxent
model:
  analyzer: characters
  user_dictionary: null
  system: hybrid
  knowledge: chinese
  variance: 4.0
  iterations: 60
