- paper: "Oh and Choi: sense vectors"
  reported: 62.1, against 47.6, on Senseval-2
  data: Senseval-2, re-split with a third of the training data
  metrics: [accuracy]
  train: $wsd-senseval2-lexical-sample/train.jsonl.gz
  test: $wsd-senseval2-lexical-sample/test.jsonl.gz
  items: occurrences
  ours: {config: wsd/sense-vectors}
  baseline: {name: most frequent sense, config: wsd/most-frequent}
  recommended: {config: wsd}
  transformer: {config: wsd/transformer}
  peer: logistic regression
  note: It is no better than naive Bayes, which the paper puts 23 points below it.

- paper: "Seo, Rim and Jang: selecting relatives"
  reported: 45.9, against 45.6, on the same test
  data: Senseval-2 all words, with raw-english-oanc
  metrics: [accuracy]
  train: $raw-english-oanc/corpus.jsonl.gz
  test: $wsd-allwords/test-senseval2.jsonl.gz
  items: occurrences
  ours: {config: wsd/relatives}
  baseline: {name: all relatives, set: {system: all}}
  recommended: {config: wsd}
  transformer: {config: wsd/transformer, train: $wsd-allwords/train-semcor.jsonl.gz, name: on SemCor}
  note: Ours and its baseline are below WordNet's first sense.

- paper: "Park, Zhang and Kim: a committee on unlabelled data"
  reported: Lost from our copy; it claims a gain, on Korean nouns
  data: line, hard, serve, interest, with 5% labelled
  metrics: [accuracy]
  train: $few-senses
  test: $wsd-line-hard-serve-interest/test.jsonl.gz
  items: occurrences
  ours: {config: wsd/committee, fit: {data.unlabelled: $other-senses}}
  baseline: {name: labelled only, config: wsd/committee}
  recommended: {config: wsd}
  transformer: {config: wsd/transformer}
  peer: logistic regression

- paper: "Shin and Choi: clustering collocations"
  reported: About three senses a word; it has no such index
  data: line, hard, serve, interest
  metrics: [adjusted_rand_index]
  train: $wsd-line-hard-serve-interest/train.jsonl.gz
  test: $wsd-line-hard-serve-interest/test.jsonl.gz
  items: occurrences
  ours: {config: senses/clusters}
  baseline: {name: k-means alone, config: senses/clusters, fit: {model.algorithms: "[k-means]"}}
  recommended: {config: senses}

- paper: "Tsai, Hsieh and Hsu: noun-verb frames"
  reported: Precision 98.5, by readers
  data: zh-gsd, its subjects and objects
  metrics: [precision, recall]
  train: $zh-gsd/train.conllu.gz
  test: $zh-gsd/test.conllu.gz
  items: sentences
  ours: {config: frames/noun-verb}
  baseline: {name: nearest noun, config: frames/nearest}
  recommended: {config: frames}

- paper: "Chung, Ahrens and Huang: economy metaphors"
  reported: None; it is a study by hand
  data: metaphor-isi
  metrics: [accuracy]
  train: $metaphor-isi/train.jsonl.gz
  test: $metaphor-isi/test.jsonl.gz
  items: metaphors
  ours: {config: metaphor/mapping}
  recommended: {config: metaphor}
  peer: word look-up
  note: SUMO adds nothing to the score.
