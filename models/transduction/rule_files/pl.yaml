# By the Korean Loanword Orthography's table.
origin: pl
aliases: polish 폴란드어
words: "[a-pr-uwyząćęłńóśźż]+"
typical: "[ąćęłńśźż]|sz|cz|rz|wsk[ia]$"
classes:
  DEVOICING: (?=$|<VOICELESS>)
rules: |
  ó -> u ; y -> i ; ch -> h ; th -> t ; cz|ć -> ʧ ; d[żź]|drz -> ʤ ; dz -> Z ; sz -> Š ; (?<=[ptkh])rz -> Š ; rz|ż -> Ž ; c -> ʦ ; w -> v
  ą -> oŋ ; ę$ -> e ; ę -> eŋ ; ń -> N
  v<DEVOICING> -> f ; b<DEVOICING> -> p ; d<DEVOICING> -> t ; g<DEVOICING> -> k ; z<DEVOICING> -> s ; Z<DEVOICING> -> ʦ
  ź<DEVOICING> -> ś ; Ž<DEVOICING> -> Š ; ʤ<DEVOICING> -> ʧ ; v(?=Š) -> f ; Z -> z
  (?<=<V>)k(?=<VOICELESS>|Š) -> K ; (?<=<V>)p(?=<VOICELESS>|Š) -> P
  Š$ -> ʃi ; Š(?!<V>) -> ʃu ; Š -> ʃ ; Ž(?!<V>) -> zu ; Ž -> z ; ś -> ʃ ; ź -> ʒ
  ł(?=<V>) -> 'w ; ł -> w ; nn -> n ; mm -> m
