- paper: "Word units for Chinese, Japanese and Korean"
  reported: None; it is a standard
  data: zh-gsd
  items: sentences
  metrics: [f1]
  train: $zh-gsd/train.seg.txt.gz
  test: $zh-gsd/test.seg.txt.gz
  ours: {config: segment/word-units}
  baseline: {name: longest match, config: segment/longest-match}
  recommended: {config: segment}
  benchmark: segment, zh-gsd
  peer: CRFsuite
  note: Its default layer, `word`, joins what this treebank cuts. [Other layers and standards](benchmarks/words.md) fit better.

- paper: "Tsai, Sung and Hsu: confirming words"
  reported: 86.2, 97.8, 77.1 on news, by judges
  data: zh-peoples-daily, listed words judged as new
  items: strings
  metrics: [f1, precision, recall]
  train: $zh-peoples-daily/train.pos.txt.gz
  test: $zh-peoples-daily/test.pos.txt.gz
  ours: {config: new-words/confirm, set: {min_frequency: 4}}
  baseline: {name: stop words and symbols alone, set: {min_frequency: 4, checks: filters}}
  recommended: {config: new-words, set: {min_frequency: 4}}
  note: Its other checks add under two points of precision, and cost half the recall. The test flatters `learned`, which trained on those words.

- paper: "Tsai and Chen: reliable tagging"
  reported: Reading 20% of six ambiguous words gives 99%
  data: zh-gsd, all words
  items: sentences
  metrics: [accuracy, reliability@20%]
  train: $zh-gsd/train.conllu.gz
  test: $zh-gsd/test.conllu.gz
  ours: {config: tag/context-rules}
  baseline: {name: bigram, config: tag/bigram}
  recommended: {config: tag}
  peer: CRFsuite

- paper: "Tsai, Wu and Hsu: Mencius"
  reported: 81.3 on news, with 32,000 listed names
  data: zh-ner-gsdsimp
  items: sentences
  metrics: [f1]
  train: $zh-ner-gsdsimp/train.conll.gz
  test: $zh-ner-gsdsimp/test.conll.gz
  ours: {config: ner/maxent}
  baseline: {name: no lists, config: ner/maxent, fit: {model.system: pure}}
  recommended: {config: ner}
  benchmark: ner, zh-ner-gsdsimp *
  peer: CRFsuite

- paper: "Chung, Hwang and Jang: HMM and co-training"
  reported: 55.8 to 57 forward, and 61.5 to 60 backward
  data: ko-ner-klp2016
  items: sentences
  metrics: [f1]
  train: $ko-ner-klp2016/train.conll.gz
  test: $ko-ner-klp2016/test.conll.gz
  ours: {config: ner/hmm, fit: {data.unlabelled: $ko-ner-klp2016/unlabelled.conll.gz}}
  baseline: {name: no co-training, config: ner/hmm}
  recommended: {config: ner}
  benchmark: ner, ko-ner-klp2016
  peer: CRFsuite

- paper: "Kim, Kang and Choi: unsupervised entity types"
  reported: 73.1, against 25.5, on news
  data: ko-ner-klp2016, with its training names as the list
  items: sentences
  metrics: [f1]
  train: $listed-names
  test: $typed-names
  ours:
    config: entity-type/ensemble
    fit: {data.unlabelled: $ko-ner-klp2016/unlabelled.conll.gz, model.documents: $untyped-names}
  baseline: {name: dictionary, config: entity-type/ensemble, fit: {model.voting: dictionary}}
  recommended: {config: entity-type, fit: {data.unlabelled: $ko-ner-klp2016/unlabelled.conll.gz}}
  note: Refining the training set does not help.

- paper: "Park and Zhang: chunking by rules and memory"
  reported: 94.2, against 91.9, on STEP 2000
  data: ko-chunk-kmou
  items: sentences
  metrics: [f1]
  train: $ko-chunk-kmou/train.conll.gz
  test: $ko-chunk-kmou/test.conll.gz
  ours: {config: chunk/rules-memory, fit: {data.dev: $ko-chunk-kmou/dev.conll.gz}}
  baseline: {name: rules, config: chunk/rules-memory, fit: {model.system: rules, data.dev: $ko-chunk-kmou/dev.conll.gz}}
  recommended: {config: chunk}
  peer: CRFsuite
