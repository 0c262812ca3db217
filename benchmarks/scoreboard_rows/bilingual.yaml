- paper: "Oh and Choi: the constituents of terms"
  reported: 93.5 to 94.8, against 70 to 75, on three sciences
  data: terms-en-ko, only 64 test terms
  items: terms
  metrics: [f1]
  train: $terms-en-ko/medical.tsv.gz
  test: $terms-en-ko/computing-links.jsonl.gz
  ours: {config: align/constituents}
  baseline: {name: IBM model 2, config: align/ibm2}
  recommended: {config: align, fit: &test-pairs {data.unlabelled: $terms-en-ko/computing-links.jsonl.gz}}
  transformer: {config: align/transformer, fit: *test-pairs}
  peer: eflomal
  note: Nearly all align one to one. `hmm`, `transformer` and eflomal also read the test pairs, without their links. eflomal samples at random, and moves by some points on so few.

- paper: "Wu and Chang: bilingual collocations"
  reported: Precision 85.2 at a recall of 60.9, by readers
  data: align-en-zh, with parallel-en-zh
  items: sentence pairs
  metrics: [precision, links_covered]
  train: $align-en-zh/test.tsv.gz
  test: $align-en-zh/test.tsv.gz
  ours: {config: collocations/linking, fit: &parallel {data.unlabelled: $parallel-en-zh}}
  recommended: {config: collocations, fit: *parallel}
  note: It has no baseline. The second pass that it suggests lowers the precision. Training does not read the links.

- paper: "Lu, Chien and Lee: LiveTrans"
  reported: 59.4 with a web engine and anchor texts
  data: snippets-en-zh, one book
  items: terms
  metrics: [top1]
  train: $snippets-en-zh/corpus.jsonl.gz
  test: $snippets-en-zh/test.tsv.gz
  ours: {config: translate-term/combined, fit: {model.vocabulary: $term-vocabulary}}
  baseline: {name: chi-square, set: {mode: fast}}
  recommended: {config: translate-term}
  note: As in the paper, its candidates come from a vocabulary that holds the right translations. `nearby` is given none.
