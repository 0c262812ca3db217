method: entity-type/spelling
model:
  analyzer: auto
  entries: 100000
  rule_count: null
  context: syntactic
  spelling: true
  learners: [memory, winnow, maxent]
  voting: mixed
  step: 100
  rounds: 0
  documents: null
  loop_examples: 2500
  one_sense: true
