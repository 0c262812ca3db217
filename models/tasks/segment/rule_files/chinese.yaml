# Word units of Chinese, after Choi, Isahara, Kanzaki, Kim, Pak and Sun. The rules follow their text, and the word
# lists are model-written. docs/word-units.md describes the format.
classes:
  han: '[㐀-鿿\U00020000-\U0003ffff]'
  digit: '[〇○零一二两三四五六七八九十廿百千万亿]'
  number: '(?:[0-9][0-9.,]*|<digit>+)'
  prefix: [阿 老 非 超 副]
  suffix: [家 手 性 员 子 化 长 头 者 器 学 主义]
  locality: [上 里 中 内 外 以北 以南 以东 以西 以上 以下 之间]
  pronoun: [我 你 您 他 她 它 咱 人 哥儿 爷儿]
  measure: [个 种 次 位 名 只 条 张 件 本 项 岁 元 公斤 公里 米 吨 天]
  function: [的 地 得 之 了 着 过 所 吗 呢 吧 啊 和 与 及 或 而 并 但 在 于 对 从 向 把 被 给 为 以 是 有 不 没 未 也 都 就 还 很 又 越
             这 那 哪 各 每 某 本 该 此 全 第 们 等 将 要 会 能 我 你 他 她 它 一 个 我们 他们 这个 这些 一个 没有 可以 因为 所以 但是 已经]
  content: '(?!(?:<function>|<locality>|<digit>+)(?!\S))<han>{2,}'
  numeral: '(?!(?:千万|万一)(?!\S))<number>'
split:
  - '(第)(<digit>+)'                 # an ordinal's prefix
  - '(?!<pronoun>们)(<han>+)(们)'     # the plural of a noun
  - '(<digit>+)(<measure>)'          # a numeral and its measure word
  - '(<han>{2})(\1)'                 # ABAB
  - '((?!<digit>)<han>)([一了不没])(\1)'  # A一A, A了A, and the question A不A
  - '([各每某该])(<measure>|国)'
  - '([不没未])(写|能|会|想|要|去|来|看|说)'
word:
  - '<numeral>(?: (?:点 )?<number>)*(?: 分之(?: <number>)+| 分 之(?: <number>)+)?'
  - '(?:百分之|千分之|<number>分之)(?: <number>)+'
  - '(?:[0-9]{4}|<digit>{4}) 年|<number> [月日时分秒]|初 <digit>'
  - '(<han>) \1 (<han>) \2|(<han>)\3 (<han>)\4|(<han>) \5(<han>) \6'   # AABB
  - '(<han>) 里 \1(?: )?<han>'                                      # A里AB
  - '((?!<function>|<digit>)<han>) \1'                              # AA
  - '(?!<function>|<digit>)<han> ([乎油洋冰晶悠滋烘哄茸])\1'            # ABB
  - '一 (<han>) ([一二]) <han>|半 <han> [半不] <han>|有 <han> 有 <han>'
  - '<pronoun> 们|[这那哪] [个些样么里边]'
  - '(?:<prefix> )?<content>(?: <suffix>)+|<prefix> <content>'
