# By the Korean Loanword Orthography's table.
origin: es
aliases: spanish 스페인어 에스파냐어
words: "[a-záéíóúüñ]+"
typical: ñ|[áíó]n?$|[aeiou]ez$|ill[ao]s?$
rules: |
  á -> a ; é -> e ; í -> i ; ó -> o ; ú -> u
  ch -> ʧ ; h -> ; j$ -> ; n(?=g) -> ŋ ; j -> h ; g(?=[ei]) -> h
  [gq]u(?=[ei]) -> \g<0>! ; u! -> ; (?<=[gq])[uü](?=[aei]) -> w ; ü -> u
  cc(?=[ei]) -> Ks ; c(?=[ei]) -> s ; z -> s ; ^x -> s ; x -> Ks ; [cq] -> k
  ll(?=<V>) -> 'j ; y(?=<V>) -> 'j ; ñ -> nj
  (?<=<V>)k(?=[tsʧ]) -> K ; (?<=<V>)p(?=[tsʧ]) -> P
  n(?=[kg]) -> ŋ ; nn -> n ; mm -> m
