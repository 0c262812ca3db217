method: topics/factors
model:
  topics: null
  least_papers: 8
  passes: 20
  relevance: 0.3
