method: entity-type/ensemble
model:
  analyzer: auto
  entries: 1500
  rule_count: 10
  context: syntactic
  spelling: false
  learners: [memory, winnow, maxent]
  voting: mixed
  step: 100
  rounds: 60
  documents: null
  loop_examples: 2500
  one_sense: true
