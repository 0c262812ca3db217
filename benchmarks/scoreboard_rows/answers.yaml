- paper: "Shen, Lin and Chen: why-questions"
  reported: 62.3, against 42.9, on the web
  data: why-fairytaleqa
  metrics: [mrr]
  train: $why-fairytaleqa/test.stories.jsonl.gz
  test: $why-fairytaleqa/test.questions.jsonl.gz
  items: questions
  ours:
    config: answer/why
    fit: {model.by_document: false, model.min_relevance: 0}
    set: {own: 0, before: 0.5, after: 0.5, context: 0}
  recommended: {config: answer}
  transformer: {config: answer/transformer}
  peer: bm25s by story
  note: Ours has the paper's scores, with which it is below keyword search.

- paper: "Oh, Lee, Kim and Jang: descriptive answers"
  reported: F 52.0, against 29.0, on a Korean encyclopedia
  data: qa-medquad, template questions
  metrics: [top1]
  train: $qa-medquad
  test: $qa-medquad/qrels/test.tsv.gz
  items: questions
  ours: {config: answer/descriptive, fit: {model.by_document: false, model.min_relevance: 0}}
  baseline: {name: sentence retrieval, set: {least_match: 2}}
  recommended: {config: answer/descriptive}
  note: Its patterns were written with the templates in view.

- paper: "Choi, Kim, Miyazaki, Goto and Kim: causal paths"
  reported: None; it gives examples
  data: lexicon-hownet
  note: There is no test set. [Benchmarks](benchmarks/answers.md) shows the paths for its examples.
