# By the National Institute of Korean Language's practice for Turkish.
origin: tr
aliases: turkish 터키어 튀르키예어
words: "[a-pr-vyzçğıöşüâîû̇]+"
typical: "[ğış]|oğlu$"
rules: |
  ̇ -> ; th -> t ; j(?!<V>) -> ʒu ; j -> ʒ ; c -> ʤ ; ç -> ʧ ; ş -> ʃ ; ı -> ɨ ; ö -> ø ; (?<=e)ğ(?!<V>) -> i ; ğ -> ; (?<=<C>)y -> i ; y(?=<V>) -> 'j ; (?<=i)y ->
  n(?=[kg]) -> ŋ ; (?<=<V>)k(?=<VOICELESS>)(?!k) -> K ; (?<=<V>)p(?=<VOICELESS>)(?!p) -> P ; ʃ(?!<V>) -> ʃu
