# Pinyin, by the Korean Loanword Orthography's table.
origin: zh
aliases: chinese pinyin mandarin cn cmn 중국어
exact: true
space: ""
words: >
  (?:(?:(?:[zcs]h|[bpmfdtnlgkhrzcsw])?(?:a(?:i|o|ng?)?|e(?:i|ng?)?|ou?)
  |(?:[zc]h|[dtnlgkhrzcs])ong|(?:[zcs]h|[dtnlgkhrzcs])u(?:o|i|an|n)|(?:[zcs]h|[gkh])ua(?:i|ng)?
  |(?:[zcs]h|[bpmfdtnlgkhrzcswjqxy])u|(?:[zcs]h|[rzcs])i|[bpmdtnljqx]i(?:a(?:o|n)|e|u|ng?)?|[nljqx]ia(?:ng)?|[jqx]iong
  |[jqxy]u(?:e|an|n)|[nl][üv]e?|y(?:a(?:o|ng?)?|e|i(?:ng?)?|ou|ong)|er)
  (?:'|(?![aeo])))+
typical: ^x|xi[aoue]|xu|q[i]|qu$|zh|cui|jia|jing|iang|uang|[dzfpmc]eng|iao|guo
rules: |
  (?<=[jqxy])u -> ü ; v -> ü
  (?<=[zcs]h)i -> ɨ ; (?<=[rzcs])i -> ɨ
  ng(?![aeiouü]) -> ŋ ; n(?![aeiouü]) -> N ; er(?![aeiouüɨ]) -> əL
  j -> ʤ ; zh -> ʤ ; q -> ʧ ; ch? -> ʧ ; z -> Z ; s(?!h) -> S ; sh -> s ; x -> s ; l -> r
  y(?=[iü]) -> ; y -> i ; wu -> u ; wo -> uo
  üe -> we ; iaN -> jeN ; ie -> je ; ioŋ -> juŋ ; io?u -> ju ; ia -> ja ; io -> jo
  uo -> wə ; ua -> wa ; oŋ -> uŋ ; ou -> əu
  (?<![jw])e(?!i) -> ə ; (?<!<C>)(?<!ü)we(?=[Nŋ]) -> wə ; (?<=[Nŋ])we(?=[Nŋ]) -> wə
