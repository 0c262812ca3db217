# Romanised Japanese, in Hepburn's or the Kunrei spelling, by the Korean Loanword Orthography's table.
origin: ja
aliases: japanese jp 일본어
exact: true
words: >
  (?:(?:kk|ss|tt|pp|[kgsztdnhbpmr])?[aiueoāīūēōâîûêô]|(?:kk|pp|[kgnhbpmr])?y[auoāūōûô]|(?:s?sh|[tc]?ch|j)[aiuoāīūōûô]
  |t?ts[uū]|f[uū]|w[ao]|(?<=\w)n(?:'|(?![aiueoyāīūēōâîûêô']))|(?<=\w)m(?=[bpm])|(?<=o)h(?![aiueoy]))+
typical: >
  tsu|[kr]y[ouōū]|shi[mtkrdzn]|[ōū]|yama|[kg]awa|moto|[zs]aki|uchi|yuki|hiro|[sz]awa|fu[kj]|[aiou]shi$|naka|[aiou]mura|oka$|zuk|miya|kur[ao]|^tak[ae]|wata
  |yoshi|^masa|^kazu|^ka[nt]a[^lr]|[aiu]ko$|suke|[ik]ichi|uki$|[iu]gu|^nao[kt]|^nobu
rules: |
  [āâ] -> a ; [īî] -> i ; [ūû] -> u ; [ēê] -> e ; [ōô] -> o
  # Long vowels are not written.
  oh(?![aiueoy]) -> o ; o[ou](?!e|chi|ka$) -> o ; uu(?!ra$|e|chi) -> u ; nii -> ni ; aa -> a
  m(?=[bpm]) -> N ; n(?![aiueoy]) -> N
  k(?=k)|p(?=p)|s(?=s)|t(?=t|ch)|c(?=ch) -> T
  ts?u -> Sɨ ; su -> sɨ ; [zd]u -> zɨ ; fu -> hu ; wo -> o
  j -> ʤ ; di -> ʤi ; ti -> ʧi ; ch -> ʧ ; sh -> ʃ ; y -> j
  # A voiceless stop is plain at the start of a word.
  ^k -> g ; ^t -> d ; ^ʧ -> ʤ
