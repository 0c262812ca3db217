# Model-written.
# English words that stand before a name and are no part of it.
titles:
  mr mrs ms miss dr prof professor sir dame lord lady president minister secretary senator sen rep representative gov
  governor judge justice gen general lt col sgt capt chairman chancellor mayor pope spokesman spokeswoman ambassador
  premier leader captain coach
# English words that pass for nouns or adjectives, and that no term starts or ends with.
english:
  mr mrs ms many much several various another every last next first second third least less one two three four five six
  seven eight nine ten hundred thousand million billion something anything nothing everything someone anyone everyone
  somebody anybody nobody everybody thing lot today tomorrow yesterday tonight please yes ok okay etc s t d ll ve re m
# Korean suffixes and nouns that follow a term and are no part of its dictionary form.
korean: 들 님 씨 등 측 간 째 쯤 끼리 당 내 중 때 후 시 상 용 별
# Chinese words likewise, on either side.
chinese: 们 先生 女士 中 上 下 里 内 时 后 前 说 称 表示 会 要 能 可以 来 去 到 不 没有 都 就 还 很 更 最 已 已经 一 一些 这些 进行
