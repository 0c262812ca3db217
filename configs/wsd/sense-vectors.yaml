method: wsd/sense-vectors
model:
  analyzer: auto
  density: true
  dynamic: true
  distance_power: 0.5
  static_share: null
  samples: null
