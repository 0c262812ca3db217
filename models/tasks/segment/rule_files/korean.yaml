# Word units of Korean, after Choi, Isahara, Kanzaki, Kim, Pak and Sun. The rules follow their text, and the word
# lists are model-written. docs/word-units.md describes the format.
classes:
  letters: '[가-힣0-9a-z㐀-鿿][가-힣0-9a-z㐀-鿿.,%]*'
  particle: [이 가 을 를 은 는 의 에 에서 에게 에게서 께 께서 한테 로 으로 로서 으로서 로써 으로써 로부터 으로부터 와 과 랑 이랑 도 만 까지 부터
             조차 마저 보다 처럼 마다 나 이나 라도 이라도 밖에 에는 에도 에서는 에서도 에서의 으로는 로는 와는 과는 와의 과의 만을 만이 까지는]
  copula: [이다 입니다 이었다 였다 이고 이며 인 일 이라고 라고 이라는 라는 이지만 이므로 이기 임]
  function: '(?:<particle>|<copula>)(?!\S)'
  content: '(?!<function>)[가-힣]{2,}'
  end: '(?:\t|$| [^\w\s])'
  auxiliary: '(?:싶|않|못[하한할했해합]|말[았고아])\S*'
  after_go: '(?:싶|있|계[시신셨]|말[았고])\S*'
  after_eo: '(?:[보본볼봐봤봅]|[주준줄줘줬줍]|버[리린릴려렸]|[두둔둘뒀]|놓|있|[가간갈갔]|[오온올왔]|[내낸낼냈]|드[리린릴려렸])\S{0,4}'
word:
  - '[0-9][0-9.,]* [년월일]'
  # A stem with its affixes and endings is one unit. The particles and the copula after it are others.
  - '(?:(?<![^\t])|(?<=[^\w\s] ))<letters>(?: <letters>){0,8}?(?=(?: <function>){0,3}<end>)'
longest:
  - '<letters>(?: <letters>)+'   # the eojeol
  - '\S*고\t<after_go>|\S*지[는도]?\t<auxiliary>|\S*[어아여해워와려겨져쳐켜펴]\t<after_eo>'   # with an auxiliary verb or adjective
  - '\S*지[는도]?\t<auxiliary>'   # and a second one
