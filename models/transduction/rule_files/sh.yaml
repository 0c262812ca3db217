# By the Korean Loanword Orthography's table, for Serbian, Croatian and Bosnian in Latin letters.
origin: sh
aliases: serbo-croatian serbian croatian bosnian sr hr bs
words: "[a-pr-vzčćđšž]+"
typical: ić$|đ|lj
rules: |
  c -> ʦ ; [čć] -> ʧ ; dž|đ -> ʤ ; lj(?!<V>) -> l ; nj(?!<V>) -> n ; (?<=<C>)(?<![sš])je -> e ; (?<=[sš])j -> J ; (?<=<V>)j -> 'j ; J -> j
  (?<=<V>)k(?=<VOICELESS>) -> K ; (?<=<V>)p(?=<VOICELESS>) -> P
  š$ -> ʃi ; š(?!<V>|j) -> ʃu ; š -> ʃ ; ž(?!<V>) -> zu ; ž -> z
