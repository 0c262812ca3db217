method: glossary/aligned
model:
  pretrained: null
  transliterations: true
  least_count: 2
  least_score: 0.1
