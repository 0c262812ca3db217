# Word units of Japanese, after Choi, Isahara, Kanzaki, Kim, Pak and Sun. The rules follow their text, and the word
# lists are model-written. docs/word-units.md describes the format.
classes:
  han: '[㐀-鿿々〆\U00020000-\U0003ffff]'
  katakana: '[ァ-ヺー]'
  number: '(?:[0-9][0-9.,%]*|[〇一二三四五六七八九十百千万億兆]+)'
  content: '(?:<han>|<katakana>|[0-9a-z.%])+'
  prefix: [お ご 御 不 非 未 無 第 各 約 全 再 新 元 同]
  suffix: [的 性 化 者 家 さん ちゃん くん 君 様 さま たち 達 ら さ ごと っぽい]
  particle: [は が を に へ と で の も や か から まで より など のみ だけ しか ほど くらい ぐらい こそ さえ でも て ば し ながら つつ たり だり
             けど けれど けれども ね よ な わ ん って ずつ ばかり なんて ぞ]
  auxiliary: [た だ です でし でしょう ます まし ませ ましょう ない なかっ なく なけれ ず ぬ れ れる られ られる せ せる させ させる たい たかっ
              たく たら なら だっ だろう らしい べき べく う まい そう みたい じゃ てる ちゃう]
  helper: [い いる いれ おり おら しまい しまう しまっ くれ くれる き くる いく いっ いき み みる もらい もらう もらっ もらえ いただき いただい
           いただけ ください あり ある あっ]
  light_verb: [する し さ せ すれ す でき できる 出来 出来る]
  compound_particle: 'に (?:つい|よっ|おい|対し|関し|とっ) て|に (?:よる|より|よれ ば|対する|関する|対し|おけ る)|と (?:し て|いう|いっ た)'
  opening: '[(「『【\[〈《]'
  closing: '[)」』】\]〉》、。,.!?…・]'
basic:
  - '<katakana>+(?: <katakana>)+|<katakana>(?: <katakana>+)+'   # letters left over from an unknown loanword
word:
  - '<number>(?: <number>)*(?: <han>(?!\S))?'
  - '(?:<prefix> )+(?!<particle>(?!\S)|<closing>|<opening>)\S+'
  - '(?!<particle> |<auxiliary> |<closing>|<opening>)\S+(?: <suffix>(?!\S))+'
compound:
  - '<content>(?:(?: ・)? <content>(?!\S))+'
  - '<content> <light_verb>'
longest:
  # A bunsetsu: a content word with all the particles, auxiliaries and punctuation that follow it.
  - '(?:<opening> )*\S+(?: (?:<compound_particle>|[てで] <helper>|で (?:は )?(?:ある|あり|あっ)|<particle>|<auxiliary>|<closing>)(?!\S))*'
