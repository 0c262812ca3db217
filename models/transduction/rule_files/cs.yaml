# By the Korean Loanword Orthography's table.
origin: cs
aliases: czech 체코어
words: "[a-záčďéěíňóřšťúůýž]+"
typical: "[ěřůňť]|ová$|[čš]ek$"
classes:
  DEVOICING: (?=$|<VOICELESS>)
rules: |
  á -> a ; é -> e ; [íýy] -> i ; ó -> o ; [úů] -> u ; ch -> h ; c -> ʦ ; č -> ʧ ; dž -> ʤ ; w -> v ; qu -> kv ; ^x -> z ; x -> ks
  mě -> mnje ; ě -> e ; ň(?=<V>) -> nj ; ň -> n
  ď<DEVOICING> -> ť ; ď(?=<V>) -> dj ; ď -> di ; ť(?=<V>) -> tj ; ť -> ti
  (?<=<VOICELESS>)ř|ř<DEVOICING> -> rš ; ř -> rž ; ž<DEVOICING> -> š
  v<DEVOICING> -> f ; b<DEVOICING> -> p ; d<DEVOICING> -> t ; g<DEVOICING> -> k ; z<DEVOICING> -> s
  (?<=<V>)k(?=<VOICELESS>) -> K ; (?<=<V>)p(?=<VOICELESS>) -> P
  š$ -> ʃi ; š(?!<V>) -> ʃu ; š -> ʃ ; ž(?!<V>) -> zu ; ž -> z ; nn -> n ; mm -> m
