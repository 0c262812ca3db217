# By the Korean Loanword Orthography's table.
origin: hu
aliases: hungarian 헝가리어
words: "[a-záéíóöőúüű]+"
typical: "[őű]|gy|zs|ász"
rules: |
  á -> ā ; a -> ə ; ā -> a ; é -> e ; í -> i ; ó -> o ; ú -> u ; [öő] -> ø ; ű -> ü
  c?cs|ts -> ʧ ; dzs -> ʤ ; s?sz -> Š ; z?zs -> Ž ; ch -> h ; cz|c -> ʦ ; s+ -> ʃ ; Š -> s ; w -> v ; x -> ks ; th -> t
  g?gy -> ʤ ; l?ly -> j ; n?nye -> ne ; n?ny(?=<V>) -> nj ; n?ny -> ni ; t?ty -> ʧ
  (?<=<V>)k(?=<VOICELESS>)(?!k) -> K ; (?<=<V>)p(?=<VOICELESS>)(?!p) -> P
  ʃ(?=<C>) -> ʃu ; Ž(?!<V>) -> zu ; Ž -> z ; nn(?!<V>) -> n ; mm(?!<V>) -> m
