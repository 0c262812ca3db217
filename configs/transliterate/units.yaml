method: transliterate/units
model:
  longest_unit: 6
  passes: 5
  initial_weight: 0.5
