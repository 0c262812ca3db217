# English words that say nothing of a text's subject. The short list is the one that Lucene and bm25s use. The long one is
# model-written.
short:
  a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to
  was will with
long:
  a about above after again against all also am an and any are as at be because been before being below between both
  but by can could did do does doing done down during each either few for from further had has have having he her here
  hers herself him himself his how however if in into is it its itself just may me might more most must my myself no
  nor not of off on once only or other our ours ourselves out over own same shall she should so some such than that
  the their theirs them themselves then there these they this those through thus to too under until up upon very was
  we were what when where whether which while who whom whose why will with would you your yours yourself
# Chinese words that no term starts or ends with, and that often stand just before one. Model-written.
chinese: 的 了 和 与 及 或 是 在 为 对 将 被 把 从 于 也 而 且 其 之 这 该 们 个 等 即 有 叫做 称作 称为 一个 一种 使用 通过 需要
