- paper: "Liang and Wu: pronouns"
  reported: 77 on the Brown corpus
  data: coref-gum, gold mentions
  items: documents
  metrics: [success]
  train: $coref-gum/train.conllu.gz
  test: $coref-gum/test.conllu.gz
  ours: {config: anaphora/rules}
  baseline: {name: latest subject, set: {choice: subject}}
  recommended: {config: anaphora, train: "$coref-gum/train.conllu.gz,$pronouns-gap/development.tsv.gz"}
  note: A link to an earlier pronoun of the entity counts as right. `learned` also trains on GAP.

- paper: "Lim, Lee and Jang: elided entry words"
  reported: 68.1, 20% above always restoring, on an encyclopedia
  data: ko-zero-subjects
  items: paragraphs
  metrics: [f1, precision]
  train: $ko-zero-subjects/train.jsonl.gz
  test: $ko-zero-subjects/test.jsonl.gz
  ours:
    config: ellipsis/hybrid
    fit: {model.treebank: $ko-klue-dp/train.conllu.gz, model.features: paper}
    set: {combination: all}
  baseline: {name: always, set: {combination: always}}
  recommended: {config: ellipsis, fit: {model.treebank: $ko-klue-dp/train.conllu.gz}}
  note: We have 14 sense classes for its 444. This set lists only predicates that lack a subject.

- paper: "Chen, Yeh and Wu: dialogue over several services"
  reported: 86.2 of its own three services
  data: dialog-smp2019, intents
  items: utterances
  metrics: [accuracy]
  train: $dialog-smp2019/train.jsonl.gz
  test: $dialog-smp2019/test.jsonl.gz
  ours: {config: dialog/ontology, fit: {model.contrast: $zh-hotel-reviews/dev.tsv.gz}, set: {weighted: false}}
  recommended: {config: dialog}
  peer: LinearSVC
