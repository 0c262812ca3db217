# The content and function chunks of the Korea Maritime and Ocean University's scheme, for Sejong tags.
# The rules are model-written, from the tag counts of that corpus's training split. See docs/chunking.md.
classes:
  noun: NNG NNP NP NR SN SL SH XR XPN
  nominal: noun NNB XSN
  case: JKS JKC JKO JKB JKV JKQ
  helping_noun: 수/NNB 것/NNB 거/NNB 듯/NNB 뿐/NNB 만/NNB 줄/NNB 리/NNB 터/NNB
  linking_noun: 때/NNG 때문/NNB 뒤/NNG 후/NNG 동안/NNG 채/NNB 대로/NNB 만큼/NNB
rules:
  # Auxiliary predicates take the ending before them.
  - {0: EC, -1: VX, 1: VX, then: I-PUX}
  - {0: EC, 1: VX, then: B-PUX}
  - {0: EC, 1: JX, 2: VX, then: B-PUX}
  - {0: JX, -1: EC, 1: VX, then: I-PUX}
  - {0: VX, then: I-PUX}
  - {0: ETM, 1: helping_noun, 2: VCP VA, then: B-PUX}
  - {0: ETM, 1: 수/NNB, then: B-PUX}
  - {0: helping_noun, -1: ETM, 1: VCP VA, then: I-PUX}
  - {0: 수/NNB, -1: ETM, then: I-PUX}
  - {0: VCP VA VV JKS JX, -1: 수/NNB, then: I-PUX}
  - {0: VA VV, -2: 수/NNB, then: I-PUX}
  - {0: VCP VA, -1: helping_noun, -2: ETM, then: I-PUX}
  # Endings, some of several morphemes
  - {0: ETM ETN, 1: linking_noun, then: B-ECX}
  - {0: linking_noun, -1: ETM ETN, then: I-ECX}
  - {0: 것/NNB, -1: ETM, then: I-ETX}
  - {0: case JX, -1: 것/NNB, -2: ETM, then: I-ETX}
  - {0: EC, then: B-ECX}
  - {0: ETM ETN, then: B-ETX}
  - {0: EF, then: B-EFX}
  - {0: EP, -1: EP, then: I-EPX}
  - {0: EP, then: B-EPX}
  # Particles
  - {0: JX case, -1: case JX EC MAG, then: I}
  - {0: case, then: B-JKX}
  - {0: JX, then: B-JUX}
  - {0: JKG, then: B-JMX}
  - {0: JC, then: B-JCX}
  # Content chunks
  - {0: nominal, -1: nominal, then: I}
  - {0: nominal, 1: VCP, then: B-CX}
  - {0: nominal, 1: nominal, 2: VCP, then: B-CX}
  - {0: VCP, then: I-CX}
  - {0: MM, 1: NNB, then: B-NX}
  - {0: NNB, -1: MM, then: I}
  - {0: nominal, then: B-NX}
  - {0: VV VA VCN, then: B-PX}
  - {0: XSV XSA, then: I}
  - {0: MAG MAJ, then: B-AX}
  - {0: MM, then: B-MX}
  - {0: IC, then: B-IX}
  - {0: "S?", then: B-SYX}
