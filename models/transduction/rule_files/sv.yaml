# By the Korean Loanword Orthography's table.
origin: sv
aliases: swedish 스웨덴어
words: "[a-zåäöé]+"
typical: å|sson$|ström|qvist|sjö
classes:
  FRONT: "[eiyäöé]"
rules: |
  ^[dghl]j -> j ; ti(?=on) -> ʃ ; stj|skj|sch|s?sj -> ʃ ; (?<=<C>)(?<![tk])j -> i ; iö -> ie ; rl -> l ; mn$ -> m ; nkt -> ŋt ; ^sk(?=<FRONT>) -> ʃ ; tj|kj -> ʃ ; ^k(?=<FRONT>)|k(?=öp|yrk|il$) -> ʃ ; ^g(?=<FRONT>) -> j
  ch(?=<V>) -> ʃ ; ck|ch -> k ; c(?=<FRONT>) -> s ; c -> k ; qu|qv -> kv ; w -> v ; z -> s ; x -> ks ; th|dt -> t ; ph -> f
  (?<=[lr])g$ -> i ; (?<=[lr])g(?=<FRONT>) -> 'j ; (?<=<V>)h(?!<V>) -> ; ds -> ts ; ts -> ʦ
  ng(?=<V>) -> ŋ' ; ng -> ŋ ; gn -> ŋn ; n(?=k) -> ŋ ; nn(?!<V>) -> n ; mm(?!<V>) -> m ; ([kptb])\1 -> \1
  å -> o ; [äé] -> e ; ö -> ø ; y -> ü ; ʃø -> ʃe ; ʃü -> sü ; ʃ(?!<V>) -> ʃu
  (?<=<V>)[kg](?=<VOICELESS>) -> K ; (?<=<V>)[pb](?=<VOICELESS>) -> P
