method: topics/cliques
model:
  short_frequency: 15
  long_frequency: 10
  spread: 2.5
  entropy: 0.5
  dimensions: 60
  similarity: 0.4
  overlap: 0.5
  relevance: 0.2
