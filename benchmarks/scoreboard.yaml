# A row for each paper. `ours`, `baseline` and `recommended` each train the `config` on the row's `train`, unless they name
# their own; `fit` has flags of `hanlex fit`, and `set` the settings changed afterwards. A baseline with no config is `ours`
# with other settings. $NAME is a data set, or a file that `scoreboard_inputs.py` makes. Peers are in `scoreboard_peers.py`.

- paper: "Oh and Choi: pronunciation and contextual rules"
  reported: 67.8 for listed words and 52.4 for others, on its own pairs
  data: translit-en-ko
  metrics: [accuracy]
  train: $translit-en-ko/train.tsv.gz
  test: $translit-en-ko/test.tsv.gz
  ours: {config: transliterate/rules}
  baseline: {name: dictionary and plain rules, set: {compounds: false, greek: false, contextual: false}}
  recommended: &hybrid {config: transliterate, fit: {data.dev: $translit-en-ko/dev.tsv.gz}}
  peer: Phonetisaurus
  note: Its large gain from Greek origin does not hold.

- paper: "Oh and Choi: graphemes and phonemes in correspondence"
  reported: 66.9, against 51.4 to 55.9, on its own pairs
  data: translit-en-ko
  metrics: [accuracy]
  train: $translit-en-ko/train.tsv.gz
  test: $translit-en-ko/test.tsv.gz
  ours: {config: transliterate/correspondence, fit: {model.learner: memory}}
  baseline: {name: graphemes only, config: transliterate/correspondence, fit: {model.learner: memory, model.view: grapheme}}
  recommended: *hybrid
  peer: Phonetisaurus
  note: Its best learner, memory, is far behind maxent here.

- paper: "Lin, Wu and Chang: aligning words with transliterations"
  reported: 75 to 90 on its own three sets
  data: name-mining-en-zh
  metrics: [accuracy]
  train: $translit-en-zh/train.tsv.gz
  test: $name-mining-en-zh/test.tsv.gz
  ours: {config: mine-names/units}
  recommended: {config: mine-names}

- paper: "Huang, Bae and Choi: Hangul to Hanja"
  reported: 68.1 on terms of one field, with user data
  data: hanja-ko, terms of all fields
  metrics: [accuracy]
  train: $hanja-ko/train.tsv.gz
  test: $hanja-ko/test.tsv.gz
  ours: {config: hanja/lattice}
  baseline: {name: word level, set: {level: word}}
  recommended: {config: hanja, fit: {data.dev: $hanja-ko/dev.tsv.gz}}
  note: The transfer model alone is not the best.

- paper: "Word units for Chinese, Japanese and Korean"
  reported: None; it is a standard
  data: zh-gsd
  metrics: [f1]
  train: $zh-gsd/train.seg.txt.gz
  test: $zh-gsd/test.seg.txt.gz
  ours: {config: segment/word-units, set: {granularity: basic}}
  baseline: {name: longest match, config: segment/longest-match}
  recommended: {config: segment}
  peer: CRFsuite
  note: The rules help most where a standard's units are long.

- paper: "Tsai, Sung and Hsu: confirming words"
  reported: 97.8, 77 on news, by judges
  data: zh-peoples-daily, listed words judged as new
  metrics: [precision, recall]
  train: $zh-peoples-daily/train.pos.txt.gz
  test: $zh-peoples-daily/test.pos.txt.gz
  ours: {config: new-words/confirm, set: {min_frequency: 4}}
  baseline: {name: frequency, config: new-words/frequency, set: {min_frequency: 4}}
  recommended: {config: new-words, set: {min_frequency: 4}}
  note: Far from its precision. The test flatters `learned`, which trained on those words.

- paper: "Tsai and Chen: reliable tagging"
  reported: Reading 20% of six ambiguous words gives 99%
  data: zh-gsd, all words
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
  metrics: [f1]
  train: $zh-ner-gsdsimp/train.conll.gz
  test: $zh-ner-gsdsimp/test.conll.gz
  ours: {config: ner/maxent}
  baseline: {name: no lists, config: ner/maxent, fit: {model.system: pure}}
  recommended: {config: ner}
  peer: CRFsuite

- paper: "Chung, Hwang and Jang: HMM and co-training"
  reported: 55.8 to 57 forward, and 61.5 to 60 backward
  data: ko-ner-klp2016
  metrics: [f1]
  train: $ko-ner-klp2016/train.conll.gz
  test: $ko-ner-klp2016/test.conll.gz
  ours: {config: ner/hmm, fit: {data.unlabelled: $ko-ner-klp2016/unlabelled.conll.gz}}
  baseline: {name: no co-training, config: ner/hmm}
  recommended: {config: ner}
  peer: CRFsuite

- paper: "Kim, Kang and Choi: unsupervised entity types"
  reported: 73.1, against 25.5, on news
  data: ko-ner-klp2016, with its training names as the list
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
  metrics: [f1]
  train: $ko-chunk-kmou/train.conll.gz
  test: $ko-chunk-kmou/test.conll.gz
  ours: {config: chunk/rules-memory, fit: {data.dev: $ko-chunk-kmou/dev.conll.gz}}
  baseline: {name: rules, config: chunk/rules-memory, fit: {model.system: rules, data.dev: $ko-chunk-kmou/dev.conll.gz}}
  recommended: {config: chunk}
  peer: CRFsuite

- paper: "Fan, Sun, Choi and Zhang: classifying in two steps"
  reported: F1 95.5 on its own two classes
  data: zh-hotel-reviews
  metrics: [accuracy]
  train: $zh-hotel-reviews/train.tsv.gz
  test: $zh-hotel-reviews/test.tsv.gz
  ours: {config: classify/two-step, fit: {data.dev: $zh-hotel-reviews/dev.tsv.gz}}
  baseline: {name: one step, config: classify/naive-bayes, fit: {data.dev: $zh-hotel-reviews/dev.tsv.gz}}
  recommended: {config: classify}
  peer: LinearSVC

- paper: "Tseng and Juang: document self-expansion"
  reported: 49, against 32, on the same data
  data: zh-pchome-news, a tenth of each class
  metrics: [macro_f1]
  train: $few-news
  test: $zh-pchome-news/test.tsv.gz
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
  ours: {config: search/cluster-rerank, fit: {model.dictionary: $dict-ko-en/pairs.tsv.gz}, set: {translation: all}}
  baseline: {name: no re-ranking, set: {translation: all, clustered: 0}}
  recommended: {config: search, fit: {model.dictionary: $dict-ko-en/pairs.tsv.gz}}
  peer: bm25s
  note: It does not reach the monolingual score.

- paper: "Oh, Jang and Chang: AnyQ"
  reported: Precision 76.9 at five, against 29.1 for a web engine
  data: qa-medquad, template questions
  metrics: [map]
  train: $qa-medquad
  test: $qa-medquad/qrels/test.tsv.gz
  ours: {config: search/answer-set}
  baseline: {name: keywords, config: search/bm25}
  recommended: {config: search}
  peer: bm25s
  note: It alone learns from labelled documents, and its rules were written with the templates in view.

- paper: "Oh and Choi: sense vectors"
  reported: 62.1, against 39.1, on Senseval-2
  data: Senseval-2, re-split with a third of the training data
  metrics: [accuracy]
  train: $wsd-senseval2-lexical-sample/train.jsonl.gz
  test: $wsd-senseval2-lexical-sample/test.jsonl.gz
  ours: {config: wsd/sense-vectors}
  baseline: {name: naive Bayes, config: wsd/naive-bayes}
  recommended: {config: wsd}
  peer: logistic regression

- paper: "Seo, Rim and Jang: selecting relatives"
  reported: 45.9, against 45.6, on the same test
  data: Senseval-2 all words, with raw-english-oanc
  metrics: [accuracy]
  train: $raw-english-oanc/corpus.jsonl.gz
  test: $wsd-allwords/test-senseval2.jsonl.gz
  ours: {config: wsd/relatives}
  baseline: {name: all relatives, set: {system: all}}
  recommended: {config: wsd}
  note: Both are below WordNet's first sense.

- paper: "Park, Zhang and Kim: a committee on unlabelled data"
  reported: Lost from our copy; it claims a gain, on Korean nouns
  data: line, hard, serve, interest, with 5% labelled
  metrics: [accuracy]
  train: $few-senses
  test: $wsd-line-hard-serve-interest/test.jsonl.gz
  ours: {config: wsd/committee, fit: {data.unlabelled: $other-senses}}
  baseline: {name: labelled only, config: wsd/committee}
  recommended: {config: wsd}
  peer: logistic regression

- paper: "Shin and Choi: clustering collocations"
  reported: About three senses a word; it has no such index
  data: line, hard, serve, interest
  metrics: [adjusted_rand_index]
  train: $wsd-line-hard-serve-interest/train.jsonl.gz
  test: $wsd-line-hard-serve-interest/test.jsonl.gz
  ours: {config: senses/clusters}
  baseline: {name: k-means alone, config: senses/clusters, fit: {model.algorithms: "[k-means]"}}
  recommended: {config: senses}

- paper: "Tsai, Hsieh and Hsu: noun-verb frames"
  reported: Precision 98.5, by readers
  data: zh-gsd, its subjects and objects
  metrics: [precision, recall]
  train: $zh-gsd/train.conllu.gz
  test: $zh-gsd/test.conllu.gz
  ours: {config: frames/noun-verb}
  baseline: {name: nearest noun, config: frames/nearest}
  recommended: {config: frames}

- paper: "Chung, Ahrens and Huang: economy metaphors"
  reported: None; it is a study by hand
  data: metaphor-isi
  metrics: [accuracy]
  train: $metaphor-isi/train.jsonl.gz
  test: $metaphor-isi/test.jsonl.gz
  ours: {config: metaphor/mapping}
  recommended: {config: metaphor}
  peer: word look-up
  note: SUMO adds nothing to the score.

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

- paper: "Choi, Lim and Choi: partial parsing"
  reported: 95.7, 73.6, against 73.0, 72.0, on 10,869 trees
  data: ko-klue-dp, 1,496 derived trees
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
  metrics: [sc]
  train: $craft-sample
  test: $en-craft-treebank/test.mrg.gz
  ours: {config: split/maxent, fit: {model.scheme: word-sets, model.threshold: 0}}
  baseline: {name: plain contexts, config: split/maxent, fit: {model.scheme: baseline, model.threshold: 0}}
  recommended: {config: split}
  note: Ours has the paper's word sets, and the recommended one our wider contexts.

- paper: "Shen, Lin and Chen: why-questions"
  reported: 62.3, against 42.9, on the web
  data: why-fairytaleqa
  metrics: [mrr]
  train: $why-fairytaleqa/test.stories.jsonl.gz
  test: $why-fairytaleqa/test.questions.jsonl.gz
  ours: {config: answer/why, set: {own: 0, before: 0.5, after: 0.5, context: 0}}
  recommended: {config: answer}
  peer: bm25s by story
  note: Ours has the paper's scores, with which it is below keyword search.

- paper: "Oh, Lee, Kim and Jang: descriptive answers"
  reported: F 52.0, against 29.0, on a Korean encyclopedia
  data: qa-medquad, template questions
  metrics: [top1]
  train: $qa-medquad
  test: $qa-medquad/qrels/test.tsv.gz
  ours: {config: answer/descriptive}
  baseline: {name: sentence retrieval, set: {least_match: 2}}
  recommended: {config: answer/descriptive}
  note: Its patterns were written with the templates in view.

- paper: "Choi, Kim, Miyazaki, Goto and Kim: causal paths"
  reported: None; it gives examples
  data: lexicon-hownet
  note: There is no test set. [Benchmarks](benchmarks.md#question-answering) shows the paths for its examples.

- paper: "Liang and Wu: pronouns"
  reported: 77 on the Brown corpus
  data: coref-gum, gold mentions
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
  metrics: [f1, precision]
  train: $ko-zero-subjects/train.jsonl.gz
  test: $ko-zero-subjects/test.jsonl.gz
  ours: {config: ellipsis/hybrid, fit: &treebank {model.treebank: $ko-klue-dp/train.conllu.gz}}
  baseline: {name: always, set: {combination: always}}
  recommended: {config: ellipsis, fit: *treebank}
  note: This set lists only predicates that lack a subject.

- paper: "Chen, Yeh and Wu: dialogue over several services"
  reported: 86.2 of its own three services
  data: dialog-smp2019, intents
  metrics: [accuracy]
  train: $dialog-smp2019/train.jsonl.gz
  test: $dialog-smp2019/test.jsonl.gz
  ours: {config: dialog/ontology, fit: {model.contrast: $zh-hotel-reviews/dev.tsv.gz}, set: {weighted: false}}
  recommended: {config: dialog}
  peer: LinearSVC
