- paper: "Oh and Choi: pronunciation and contextual rules"
  reported: 67.8 for listed words and 52.4 for others, on its own pairs
  data: translit-en-ko
  items: words
  metrics: [accuracy]
  train: $translit-en-ko/train.tsv.gz
  test: $translit-en-ko/test.tsv.gz
  ours: {config: transliterate/rules}
  baseline: {name: dictionary and plain rules, set: {compounds: false, greek: false, contextual: false}}
  recommended: &hybrid {config: transliterate, fit: {data.dev: $translit-en-ko/dev.tsv.gz}}
  peer: Phonetisaurus
  note: Its large gain from Greek origin does not hold.

- paper: "Oh and Choi: graphemes and phonemes in correspondence"
  reported: 66.9, against 51.4 to 55.9, on its own pairs
  data: translit-en-ko
  items: words
  metrics: [accuracy]
  train: $translit-en-ko/train.tsv.gz
  test: $translit-en-ko/test.tsv.gz
  ours: &correspondence {config: transliterate/correspondence, fit: {model.learner: memory}}
  baseline: &graphemes
    name: graphemes only
    config: transliterate/correspondence
    fit: {model.learner: memory, model.view: grapheme}
  recommended: *hybrid
  peer: Phonetisaurus
  note: Its best learner, memory, is behind maxent here.

- paper: "Oh and Choi: the same, where the phonemes are known"
  reported: Not given apart
  data: translit-en-ko's words in CMUdict
  items: words
  metrics: [accuracy]
  train: $translit-en-ko/train.tsv.gz
  test: $pronounced-words
  ours: *correspondence
  baseline: *graphemes
  recommended: *hybrid

- paper: "Lin, Wu and Chang: aligning words with transliterations"
  reported: 75 to 90 on its own three sets
  data: name-mining-en-zh
  items: names
  metrics: [accuracy]
  train: $translit-en-zh/train.tsv.gz
  test: $name-mining-en-zh/test.tsv.gz
  ours: {config: mine-names/units}
  recommended: {config: mine-names}

- paper: "Huang, Bae and Choi: Hangul to Hanja"
  reported: 68.1 on terms of one field, with user data
  data: hanja-ko, terms of all fields
  items: terms
  metrics: [accuracy]
  train: $hanja-ko/train.tsv.gz
  test: $hanja-ko/test.tsv.gz
  ours: {config: hanja/lattice}
  baseline: {name: word level, set: {level: word}}
  recommended: {config: hanja, fit: {data.dev: $hanja-ko/dev.tsv.gz}}
  note: The transfer model alone is not the best.
