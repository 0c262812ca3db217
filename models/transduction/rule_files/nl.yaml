# By the Korean Loanword Orthography's table.
origin: nl
aliases: dutch 네덜란드어
words: "[a-zéèëïöü]+"
typical: ij|uij?|aa|oe[kfnr]|sch$
classes:
  NUCLEUS: "[aeiouüøəAEIOU]"
rules: |
  sch$ -> s ; sch -> sH ; ^ch(?=r) -> k ; ch -> H ; sj -> ʃ ; th(?![aeo]u|ui|ov) -> t ; dt -> t ; ph -> f ; ck -> k ; qu -> kw ; x -> ks
  c(?=[eiy]) -> s ; c -> k ; ti(?=e$) -> si ; sz$ -> s
  ng(?=<V>) -> ŋ' ; ng -> ŋ ; n(?=k) -> ŋ ; gh? -> H ; (?<=<V>)h(?!<V>) -> ; H -> h ; ^v -> f ; v(?!<V>|r) -> f
  b(?=$|<VOICELESS>) -> p ; d(?=$|<VOICELESS>) -> t ; ([bcdfgklmnprst])\1 -> \1 ; t[sz] -> ʦ
  (?<=\w\w<C>)ey$ -> I ; (?<=<V>)ij(?=<V>) -> IJ ; ieuw? -> IUW ; eeuw? -> EIUW ; [ao]uw? -> AUW ; u[iy]j? -> Aü ; e?ij|e[iy] -> EI ; y -> I
  oe -> U ; eu -> ø ; ie -> I ; aa|ae -> A ; ee -> EI ; [éèë] -> E ; oo -> O ; uu?w? -> ü ; ï -> I ; ö -> O
  # An e or i is weak in a word's last syllable, unless it is the only vowel.
  (<NUCLEUS>[^\WaeiouüøəAEIOU]*'?)e(?!ht)(?=[^\WaeiouüøəAEIOU]*$) -> \1ə ; (<NUCLEUS>[^\WaeiouüøəAEIOU]+)i(?=h$) -> \1ə
  W(?=<NUCLEUS>) -> ' ; W -> ; A -> a ; E -> e ; I -> i ; O -> o ; U -> u ; J -> j ; w -> v ; (?<!ʃ)j -> 'j
  # A stop closes a syllable before a voiceless consonant, and at the end after a single vowel.
  (?<=<V>)(?<!<V><V>)k(?=<VOICELESS>|$) -> K ; (?<=<V>)(?<!<V><V>)p(?=<VOICELESS>|$) -> P ; (?<=[iu])(?<!<V><V>)t$ -> T
