- paper: "Oh, Lee and Choi: a hierarchy of dictionaries"
  reported: Precision 96.1 in the first tenth, against 91.5, on Korean
  data: ACTER's htfl, with MeSH and TExEval as dictionaries
  metrics: [f1]
  train: $terms-acter-en/htfl.docs.jsonl.gz
  test: $terms-acter-en/htfl.docs.jsonl.gz
  ours: {config: terms/hierarchy, fit: {model.dictionaries: $dictionaries}}
  baseline: {name: C-value, config: terms/c-value}
  recommended:
    config: terms
    train: $terms-acter-en/corp.docs.jsonl.gz,$terms-acter-en/wind.docs.jsonl.gz,$terms-acter-en/equi.docs.jsonl.gz
  note: "`learned` trains on the other three domains."

- paper: "Ryu and Choi: the specificity of terms"
  reported: 82.0, 70.2 with MEDLINE
  data: MeSH's metabolic diseases, with abstracts-ohsumed
  metrics: [precision, coverage]
  train: $taxonomy-mesh/metabolic-diseases.tsv.gz
  test: $taxonomy-mesh/metabolic-diseases.tsv.gz
  ours: {config: specificity/hybrid, fit: &abstracts {data.unlabelled: $abstracts-ohsumed/train.jsonl.gz}}
  baseline: {name: term frequency, set: {compositional: 1, words: frequency, whole_terms: true}}
  recommended: {config: specificity, fit: *abstracts}
  note: Few of the terms occur in our abstracts, so the first two figures are of a handful of links.

- paper: "Ryu and Choi: learning a taxonomy"
  reported: Curves only; its F is among the best, and its precision the lowest
  data: MeSH insertion, with abstracts-ohsumed
  metrics: [accuracy]
  train: $taxonomy-mesh/insert-train.tsv.gz
  test: $taxonomy-mesh/insert-test.tsv.gz
  ours: {config: taxonomy/insertion, fit: *abstracts}
  baseline: {name: shared documents, set: {system: coldoc}}
  recommended: {config: taxonomy}
  peer: longest suffix
  note: The gain comes from the terms' own words, and not from the corpus.

- paper: "Choi, Kim, Shim and Choi: is-a links"
  reported: 81.9, against 76.0, on Wikipedia's categories
  data: category-links-wikitax, a small proxy
  metrics: [f1]
  train: $category-links-wikitax/computer-languages.links.tsv.gz
  test: $category-links-wikitax/programming-languages.links.tsv.gz
  ours: {config: isa/intrinsic}
  baseline: {name: matching heads, config: isa/rules, fit: {model.rule: head}}
  recommended: {config: isa}

- paper: "Lin: research topics"
  reported: None; it shows the topics of 235 papers
  data: abstracts-inspec
  metrics: [coherence, keyword_recall]
  train: $abstracts-inspec/train.jsonl.gz
  test: $abstracts-inspec/test.jsonl.gz
  ours: {config: topics/cliques}
  recommended: {config: topics}
  peer: NMF
  note: NMF has as many topics as `factors`, and the cliques are over four times as many.
