# By the Korean Loanword Orthography's table, for Portugal.
origin: pt
aliases: portuguese 포르투갈어
words: "[a-záàâãçéêíóôõú]+"
typical: "[ãõ]|nh[ao]|lh[ao]|eir[ao]s?$"
rules: |
  ch -> ʃ ; nh -> nJ ; lh -> lJ ; h -> ; j -> ʒ ; g(?=[eiéêí]) -> ʒ ; J -> j ; ç|ss|s?c(?=[eiéêí]) -> Š
  [gq]u(?=[eiéêí]) -> \g<0>! ; u! -> ; (?<=[gq])u(?=[aáo]) -> w ; [cq] -> k ; ^ex(?=<V>) -> iz ; x -> ʃ
  ^r|rr|(?<=[nls])r -> h ; (?<=<V>)s(?=<V>) -> z ; s(?=[bdglmnrv]) -> z ; z$ -> s ; Š -> s
  ão -> aŋ ; ãe -> aŋ'i ; õe -> oŋ'i ; ã -> aŋ ; (?<=..)o(?=s?$) -> u ; (?<=.)e$ -> ɨ ; ʃɨ -> ʃi ; ʒɨ -> ʒi
  m$ -> ŋ ; n(?=[kg]|s$) -> ŋ ; nn -> n ; mm -> m ; (?<=<V>)k(?=[ts]) -> K ; (?<=<V>)p(?=[ts]) -> P
