- paper: "Kim, Chang and Zhang: selecting translations"
  reported: 11 to 20% above the dictionary, into Korean
  data: Senseval's senses as translations, with the links of the parser `en`
  metrics: [accuracy]
  items: words
  train: $translated-words
  test: $words-to-translate
  ours:
    config: select-translation/lsa
    fit: &parsed {data.unlabelled: $raw-english-oanc/corpus.jsonl.gz, model.analyzer: en}
    set: {context: false}
  baseline: {name: dictionary, config: select-translation/dictionary, fit: {model.analyzer: en}}
  recommended: {config: select-translation, fit: *parsed}
  note: The recommended setting also reads the rest of the sentence, which the paper's does not.
