method: mine-names/units
model:
  longest_unit: 6
  passes: 5
  initial_weight: 0.5
  scoring: paper
  background: 0.1
  min_confidence: 0.5
