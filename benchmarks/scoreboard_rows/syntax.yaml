- paper: "Choi, Lim and Choi: partial parsing"
  reported: 95.7, 73.6, against 73.0, 72.0, on 10,869 trees
  data: ko-klue-dp, 1,496 derived trees
  items: trees
  metrics: [precision, recall]
  train: $ko-klue-dp/train.derived-trees.txt.gz
  test: $ko-klue-dp/test.derived-trees.txt.gz
  ours: {config: parse/partial, set: {verify: groups}}
  baseline: {name: unverified, set: {verify: nothing}}
  recommended: {config: parse}
  note: Its recall does not hold.

- paper: "Choi, Park and Choi: transforming Korean trees"
  reported: 73.9, against 64.7, on the Sejong treebank
  data: ko-klue-dp, 1,496 derived trees
  items: trees
  metrics: [f1]
  train: $ko-klue-dp/train.derived-trees.txt.gz
  test: $ko-klue-dp/test.derived-trees.txt.gz
  ours: {config: parse/pcfg, fit: {model.transform: 6, model.spaces: false}}
  baseline: {name: untransformed, config: parse/pcfg, fit: {model.spaces: false}}
  recommended: {config: parse}
  note: Each is scored on its own form of the trees. The default parser also sees the spaces.

- paper: "Kim, Zhang and Kim: splitting sentences"
  reported: 86.5, against 77.6, on points marked by hand
  data: en-craft-treebank, 4,000 trees with points read off them
  items: sentences
  metrics: [sc]
  train: $craft-sample
  test: $en-craft-treebank/test.mrg.gz
  ours: {config: split/maxent, fit: {model.scheme: word-sets, model.threshold: 0}}
  baseline: {name: the word alone, config: split/maxent, fit: {model.scheme: baseline, model.threshold: 0}}
  recommended: {config: split}
  note: Ours has the paper's word sets, and the recommended one our wider contexts.
