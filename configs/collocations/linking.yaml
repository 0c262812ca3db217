method: collocations/linking
model:
  analyzer: auto
  dictionary: null
  source_patterns: [AN, NN, NNN, ANN, AAN, VN, VQ, VPN, VTN, NPN, VD, DA]
  target_patterns: [N, V, A, NN, AN, VN, NV, VV, NA, DV, NNN, VNN, ANN]
  least_ratio: 7.88
  second_pass: false
