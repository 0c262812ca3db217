- paper: "Oh and Choi: the constituents of terms"
  reported: 93.5 to 94.8, against 70 to 75, on three sciences
  data: terms-en-ko, only 64 test terms
  metrics: [f1]
  train: $terms-en-ko/medical.tsv.gz
  test: $terms-en-ko/computing-links.jsonl.gz
  ours: {config: align/constituents}
  baseline: {name: IBM model 2, config: align/ibm2}
  recommended: {config: align, fit: {data.unlabelled: $terms-en-ko/computing-links.jsonl.gz}}
  peer: eflomal
  note: Nearly all align one to one. `hmm` and eflomal also read the test pairs, without their links. eflomal samples at random, and moves by some points on so few.

- paper: "Wu and Chang: bilingual collocations"
  reported: Precision 93.3 of word links, by readers
  data: align-en-zh, with parallel-en-zh
  metrics: [precision, links_covered]
  train: $align-en-zh/test.tsv.gz
  test: $align-en-zh/test.tsv.gz
  ours: {config: collocations/linking, fit: &parallel {data.unlabelled: $parallel-en-zh}}
  baseline: {name: first pass only, set: {second_pass: false}}
  recommended: {config: collocations, fit: *parallel}
  note: Its second pass does not help. Training does not read the links.

- paper: "Lu, Chien and Lee: LiveTrans"
  reported: 59.4 with a web engine and anchor texts
  data: snippets-en-zh, one book
  metrics: [top1]
  train: $snippets-en-zh/corpus.jsonl.gz
  test: $snippets-en-zh/test.tsv.gz
  ours: {config: translate-term/combined}
  baseline: {name: chi-square, set: {mode: fast}}
  recommended: {config: translate-term}
  note: Without page counts and anchors it does not work.

- paper: "Kim, Chang and Zhang: selecting translations"
  reported: 11 to 20% above the dictionary, into Korean
  data: Senseval's senses as translations
  metrics: [accuracy]
  train: $translated-words
  test: $words-to-translate
  ours: {config: select-translation/lsa, fit: &oanc {data.unlabelled: $raw-english-oanc/corpus.jsonl.gz}}
  baseline: {name: dictionary, config: select-translation/dictionary}
  recommended: {config: select-translation, fit: *oanc}
