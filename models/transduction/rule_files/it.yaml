# By the Korean Loanword Orthography's table.
origin: it
aliases: italian 이탈리아어
words: "[a-zàèéìòóù]+"
typical: cch|gli|zz[aeio]|(?:ell|ett|ucc|in|on)i$|ggi
rules: |
  à -> a ; [èé] -> e ; ì -> i ; [òó] -> o ; ù -> u
  gl(?=i) -> l ; gn -> nj
  sci(?=<V>) -> ʃ ; sc(?=[ei]) -> ʃ
  c?ci(?=<V>) -> ʧ ; c?c(?=[ei]) -> ʧ ; g?gi(?=<V>) -> ʤ ; g?g(?=[ei]) -> ʤ
  h -> ; z -> ʦ ; [cq]?qu(?=[aei]) -> kw ; x -> Ks
