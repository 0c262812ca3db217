# By the Korean Loanword Orthography's table.
origin: ro
aliases: romanian 루마니아어
words: "[a-zăâîșşțţ]+"
typical: "[ășțţ]|escu$|eanu$"
rules: |
  ă -> ə ; [âî] -> ɨ ; j -> ʒ ; ^e(?=l$|u$|i$|a$|ste|ra) -> je ; (?<=i)e -> 'e
  c(?=[ei]) -> ʧ ; g(?=[ei]) -> ʤ ; (?<=[cg])h -> ; c -> k ; [țţ] -> ʦ ; [șş] -> ʃ ; w -> v ; th -> t ; dz -> z
  (?<=^e)x(?=<V>) -> gz ; x -> ks ; (?<=<V>)k(?=<VOICELESS>) -> K ; (?<=<V>)p(?=<VOICELESS>) -> P
  ʃ(?!<V>) -> ʃu
