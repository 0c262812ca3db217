# Each universal part of speech, with a pattern of the tags that it stands for. The first that matches counts.
en:  # Penn
  PROPN: NNPS?
  NOUN: NNS?
  AUX: MD
  VERB: VB.?
  ADJ: JJ.?
  ADV: RB.?|WRB
  PRON: PRP\$?|WP\$?|WDT|EX
  DET: DT|PDT
  ADP: IN|RP
  CCONJ: CC
  PART: TO|POS
  NUM: CD
  INTJ: UH
  SYM: SYM|\$|#
  PUNCT: \W+
ko:  # Sejong, for all of a word's tags
  PUNCT: S[FPSEO]
  VERB: .*XSV.*|VV.*
  ADJ: .*XSA.*|(VA|VCN).*
  AUX: (VX|VCP).*
  PROPN: (NNP|SL)(\+[JX].*|\+VCP.*)?
  PRON: NP.*
  NUM: (SN|NR)(\+(SN|NR|J\w+))*
  NOUN: (N|X|S[NLH]).*
  DET: MM.*
  CCONJ: MAJ.*
  ADV: MAG.*
  ADP: J.*
  INTJ: IC.*
  SYM: SW.*
zh:  # jieba
  PROPN: nr.*|ns|nt|nz
  NOUN: n.?|vn|an|s|t.?|q|j|f
  VERB: v.?|i|l
  ADJ: a|ag|b|z.?
  ADV: d.?|ad
  PRON: r.?
  ADP: p
  CCONJ: c
  PART: u.?|y|k|h
  NUM: m.?
  INTJ: e|o
