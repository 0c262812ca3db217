- paper: "Fan, Sun, Choi and Zhang: classifying in two steps"
  reported: F1 95.5 on its own two classes
  data: zh-hotel-reviews
  metrics: [accuracy]
  train: $zh-hotel-reviews/train.tsv.gz
  test: $zh-hotel-reviews/test.tsv.gz
  items: reviews
  ours: {config: classify/two-step, fit: {data.dev: $zh-hotel-reviews/dev.tsv.gz}}
  baseline: {name: one step, config: classify/naive-bayes, fit: {data.dev: $zh-hotel-reviews/dev.tsv.gz}}
  recommended: {config: classify}
  benchmark: classify, zh-hotel-reviews *
  peer: LinearSVC

- paper: "Tseng and Juang: document self-expansion"
  reported: 49, against 32, on the same data
  data: zh-pchome-news, a tenth of each class
  metrics: [macro_f1]
  train: $few-news
  test: $zh-pchome-news/test.tsv.gz
  items: documents
  ours: {config: classify/knn, fit: {model.expansion: summary, model.expand_to: 6, model.held_out: 0, model.min_documents: 1}}
  baseline: {name: no expansion, config: classify/knn, fit: {model.held_out: 0, model.min_documents: 1}}
  recommended: {config: classify}
  peer: LinearSVC
  note: So small a sample turns on which documents are drawn.

- paper: "Lee, Kageura and Choi: re-ranking by clusters"
  reported: 27.8, against 21.7, on TREC's AP news
  data: ir-cisi, machine-translated Korean queries
  metrics: [11pt_precision]
  train: $ir-cisi
  test: $ir-cisi/qrels/test.tsv.gz
  queries: $ir-cisi/queries.ko-mt.jsonl.gz
  items: queries
  ours: {config: search/cluster-rerank, fit: {model.dictionary: $dict-ko-en/pairs.tsv.gz}, set: {translation: all}}
  baseline: {name: no re-ranking, set: {translation: all, clustered: 0}}
  recommended: {config: search, fit: {model.dictionary: $dict-ko-en/pairs.tsv.gz}}
  transformer: {config: search/transformer, fit: {model.dictionary: $dict-ko-en/pairs.tsv.gz}}
  peer: bm25s
  note: It does not reach the monolingual score.

- paper: "Oh, Jang and Chang: AnyQ"
  reported: Precision 76.9 at five, against 29.1 for a web engine
  data: qa-medquad, template questions
  metrics: [map]
  train: $qa-medquad
  test: $qa-medquad/qrels/test.tsv.gz
  items: questions
  ours: {config: search/answer-set, fit: {model.free_wording: false, model.keyword_weight: 0}}
  baseline: {name: keywords, config: search/bm25}
  recommended: {config: search}
  peer: bm25s
  note: It alone learns from labelled documents, and its rules were written with the templates in view.
