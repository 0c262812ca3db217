# The four phrases of Park and Zhang, for morphemes with KAIST or Sejong tags. The noun and adverb rules are theirs.
# They do not list their verb and independent phrase rules, so those are model-written. See docs/chunking.md.
classes:
  determiner: mm? MM
  pronoun: np? NP
  noun: nc* nq* nb* nn? f NNG NNP NNB NR SN SL SH
  noun_suffix: xsn XSN
  prefix: xp XPN
  nominal: determiner pronoun noun prefix
  possessive: jcm JKG
  relative_postfix: 적/xsn 적/XSN
  postposition: jc? jx? JK? JX JC
  adjective: pa? VA
  verb: pv? VV VCN
  auxiliary: px VX
  verbalizer: xsv xsm XSV XSA
  copula: jp VCP
  relative_ending: etm ETM
  ending: e? e?? E? E??
  adverb: ma? MAG MAJ
  interjection: ii IC
  vocative: jcv JKV
rules:
  # A noun that a suffix makes a verb opens a verb phrase.
  - {0: noun XR, 1: verbalizer, then: B-VP}
  # Noun phrases: the paper's rules 1 to 7. A postposition is a morpheme of its own, so a noun before has none.
  - {0: nominal, -1: determiner prefix, then: I-NP}
  - {0: nominal, -1: pronoun, then: I-NP}
  - {0: nominal, -1: noun, then: I-NP}
  - {0: nominal, -1: possessive, -2: noun noun_suffix, then: I-NP}
  - {0: nominal, -1: relative_postfix, -2: noun, then: I-NP}
  - {0: nominal, -1: relative_ending, -2: adjective, then: I-NP}
  - {0: nominal, then: B-NP}
  - {0: adjective, 1: relative_ending, 2: nominal, then: B-NP}
  # Verb phrases
  - {0: auxiliary, -1: ending postposition, then: I}
  - {0: verb adjective auxiliary copula, then: B-VP}
  # Adverb phrases
  - {0: adverb, -1: adverb, then: I-ADVP}
  - {0: adverb, then: B-ADVP}
  # Independent phrases
  - {0: interjection, then: B-IP}
  # What is bound to the morpheme before it
  - {0: postposition noun_suffix verbalizer ending vocative, then: I}
