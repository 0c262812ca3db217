- paper: "Oh, Lee and Choi: a hierarchy of dictionaries"
  reported: Precision 96.1 in the first tenth, against 91.5, on Korean
  data: ACTER's htfl, with MeSH and TExEval as dictionaries
  metrics: [f1]
  items: terms
  train: $terms-acter-en/htfl.docs.jsonl.gz
  test: $terms-acter-en/htfl.docs.jsonl.gz
  ours: {config: terms/hierarchy, fit: {model.dictionaries: $dictionaries}}
  baseline: {name: C-value, config: terms/c-value}
  recommended:
    config: terms
    train: $terms-acter-en/corp.docs.jsonl.gz,$terms-acter-en/wind.docs.jsonl.gz,$terms-acter-en/equi.docs.jsonl.gz
  note: "`learned` trains on the other three domains."

- paper: "Ryu and Choi: the specificity of terms"
  reported: 82.0 against 60.6, covering 70.2% of the terms, with MEDLINE
  data: The links of MeSH's diseases that the method covers, with all of abstracts-ohsumed
  metrics: [precision]
  items: links
  train: $taxonomy-mesh/diseases.tsv.gz
  test: $covered-diseases
  ours:
    config: specificity/hybrid
    fit: &all-abstracts
      data.unlabelled: $abstracts-ohsumed/train.jsonl.gz,$abstracts-ohsumed/test.jsonl.gz
  baseline: {name: term frequency, set: {compositional: 1, words: frequency, whole_terms: true}}
  recommended: {config: specificity, fit: *all-abstracts}
  note: With a fourteenth of the paper's text it covers 18% of the terms, and 7% of the links. `complete` covers all.

- paper: "Ryu and Choi: learning a taxonomy"
  reported: Curves only; its F is among the best, and its precision the lowest
  data: MeSH insertion, with abstracts-ohsumed
  metrics: [accuracy]
  items: terms
  train: $taxonomy-mesh/insert-train.tsv.gz
  test: $taxonomy-mesh/insert-test.tsv.gz
  ours: {config: taxonomy/insertion, fit: {data.unlabelled: $abstracts-ohsumed/train.jsonl.gz}}
  baseline: {name: shared documents, set: {system: coldoc}}
  recommended: {config: taxonomy}
  transformer: {config: taxonomy/transformer}
  peer: longest suffix
  note: The gain comes from the terms' own words, and not from the corpus.

- paper: "Choi, Kim, Shim and Choi: is-a links"
  reported: 81.9 for AHICM, against 76.0, on Wikipedia's categories
  data: category-links-wikitax, a small proxy, without the test links that are in training
  metrics: [f1]
  items: links
  train: $category-links-wikitax/computer-languages.links.tsv.gz
  test: $new-category-links
  ours: {config: isa/intrinsic}
  baseline: {name: matching heads, config: isa/rules, fit: {model.rule: head}}
  recommended: {config: isa/learned}
  transformer: {config: isa/transformer}
  note: In the paper's own table, accepting every link has a higher F1, 84.2.

- paper: "Lin: research topics"
  reported: None; it shows the topics of 235 papers
  data: abstracts-inspec
  metrics: [coherence, keyword_recall]
  items: papers
  train: $abstracts-inspec/train.jsonl.gz
  test: $abstracts-inspec/test.jsonl.gz
  ours: {config: topics/cliques}
  recommended: {config: topics}
  peer: NMF
  note: NMF has as many topics as `factors`, and the cliques are over four times as many.
