# By the Korean Loanword Orthography's rules for French. They go by sound, which the spelling of a name does not always tell.
origin: fr
aliases: french 프랑스어
words: "[a-zàâçéèêëîïôûùüœÿ]+"
typical: eau|[aeo]ux$|[èêçœ]|ault$|oi[sxr]e?$|ette$|ieu|que$
classes:
  ENDS_SYLLABLE: (?![aeiouyàâéèêëîïôûœønmhIUE])
rules: |
  œu? -> eu ; [àâ] -> a ; ô -> o ; [ûù] -> u ; î -> i ; [ïÿ] -> I ; [èêë] -> é
  ph -> f ; th -> t ; ch(?=[rl]) -> k ; s?ch -> ʃ ; gn -> ɲ ; h -> ; w -> v
  ç -> S ; s?c(?=[eéiy]) -> S ; j -> ʒ ; ge(?=[ao]) -> ʒ ; g(?=[eéiy]) -> ʒ ; gu(?=[eéiy]) -> g ; c?qu?|ck? -> k
  (?<=<V>)s(?=<V>) -> z ; (?<![sx])ti(?=on) -> si
  # Silent letters.
  (?<=^mon)t(?=<C>)(?!r) ->
  ^([dlm])es$ -> \1é ; ^des(?=[bkmnpl]) -> dé ; (?<=..)es$ -> e ; (?<=[aeo]u)l[dtx]$ -> ; (?<=...)e[rzt]s?$ -> é ; ^et$ -> é
  (?<=.)[sxz]$ -> ; (?<=[rnm])[dtp]$ -> ; (?<=<V>)[dtp]$ -> ; (?<=n)[kg]$ -> ; (?<=r)g$ ->
  # Vowels.
  (?<=[vm])ill -> il ; ouill? -> UJ ; (?:eu|ue)il(?:l|$) -> øJ ; ail(?:l|$) -> aJ ; eil(?:l|$) -> éJ ; ill(?=<V>) -> iJ
  ay(?=<V>) -> éJ ; oy(?=<V>) -> UaJ ; y(?=[aeéou])(?<=^y) -> J ; y -> i
  oin<ENDS_SYLLABLE> -> Uæŋ ; oi -> Ua ; (?<=[ié])en$ -> æŋ ; [ae]?i[nm]<ENDS_SYLLABLE> -> æŋ
  e?au -> o ; ou -> U ; eu -> ø ; [ae]i -> é
  (?:ea|[ae])[nm]<ENDS_SYLLABLE> -> aŋ ; o[nm]<ENDS_SYLLABLE> -> oŋ ; u[nm]<ENDS_SYLLABLE> -> øŋ
  ui -> ü ; u -> ü ; U -> u ; I -> i ; x -> ks ; S -> s
  # An e is mute at the end of a word, and 으 in an open syllable.
  (?<=[aéiouüø])e$ -> ; ^([^\Waeiouéüøæ]+)e$ -> \1ɨ ; e$ -> E
  (?<=[aéiouüø][lnmʒʃ])e(?=<C>[aeéiouüøæ]) -> ; (?<=<C>)e(?=(?:[bdfgkptv][rl]|<C>)[aeéiouüøæ]) -> ɨ
  ([nm])\1 -> \1 ; E -> ; J(?![aeéiouüøæ]) -> ju ; J -> 'j ; ɲ(?![aeéiouüøæ]) -> nju ; ɲ -> nj
  ([ʃʒ])ɨ -> \1u ; ([ʃʒ])(?![aeéiouüøæ]) -> \1u ; ʃø -> ʃu
  (?<=[aeéiouüø])k(?=[tsʃ]) -> K ; (?<=[aeéiouüø])p(?=[tsʃ]) -> P
