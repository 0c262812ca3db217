# By the Korean Loanword Orthography's rules for German. They go by sound, so the parts of a compound may be misread.
origin: de
aliases: german 독일어
words: "[a-zäöüßé]+"
typical: sch|[äöüß]|mann$|berg$|burg$|stein|tz|pf|heim$|dorf$
rules: |
  ae -> ä ; oe -> ö ; (?<![aeäq])ue(?!l$) -> ü
  (?<=...)(?=(?:berg|burg|bach|stein|stadt|hof|haus|heim|dorf|feld|land|mann|wald)) -> '
  tz?sch|zsch -> ʧ ; sch -> ʃ ; (?:^|(?<='))s(?=[pt]) -> ʃ ; chs -> Ks ; x -> Ks
  ^ch(?=[rlao]) -> k ; (?<=[aou])(?<![eä]u)ch(?!<V>) -> X ; ch(?!<V>) -> Xi ; ch -> X ; ig$ -> iXi
  ph|pf -> f ; th|dt -> t ; ck -> k ; qu -> kv ; t?z|ts|c(?=[eiäö]) -> ʦ ; ti(?=on) -> ʦi
  v(?=<V>)(?<=^v) -> f ; v(?!<V>) -> f ; w -> v
  (?<=<V>)h(?!<V>) -> ; (?<=<V>)h(?=e[nr]?$) -> ' ; X -> h
  (?:^|(?<=[aeiouäöülmnr']))s(?=<V>) -> z ; ß -> s
  e[iy]|a[iy] -> aI ; [eä]u -> oI ; ie(?!l$|tt) -> i ; I -> i ; ([aeo])\1 -> \1 ; [äé] -> e ; ö -> ø ; y(?=<C>) -> ü
  # Final r is a vowel, and final stops are voiceless.
  (?<=\w<C>)er(?=$|') -> ə ; (?<=[iu])er$ -> ə ; (?<=<V>)r+$ -> ə
  ng(?=<V>) -> ŋ' ; ng(?=[lr]) -> ŋG ; ng -> ŋ ; n(?=k) -> ŋ ; nn -> n ; mm -> m
  b(?=$|'|[stʃ]) -> p ; d(?=$|'|[sʃ]) -> t ; g(?=$|'|[stʃ]) -> k
  (?<=<V>)k(?=[tʦ]) -> K ; (?<=<V>)p(?=t) -> P
  ʃ(?!<V>) -> ʃu ; ʧ(?!<V>) -> ʧi ; ʃø -> sø ; G -> g ; (?<=<C>)j -> 'j
