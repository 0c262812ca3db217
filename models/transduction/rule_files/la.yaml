# By the National Institute of Korean Language's principles for Latin.
origin: la
aliases: latin 라틴어
words: "[a-zāēīōūëæ]+"
rules: |
  ph -> p ; th -> t ; ch -> k ; rh -> r ; ae|æ -> ai ; oe -> oi ; ^i(?=[aeou]) -> j ; qu -> kw ; c -> k ; x -> ks
  n(?=[gk]) -> ŋ ; (?<=<V>)k(?=[ts]) -> K ; (?<=<V>)p(?=[ts]) -> P
