# The patterns of `answer/descriptive`. Copy this file, and name the copy with --model.patterns. All are model-written
# after the examples of Oh, Lee, Kim and Jang.
#
# X is what is described, and Y is what is said of it. Words match by their stems, and `be` is any of its forms.
# a|b is either word, a word with ? may be missing, and * is up to three words. Under `questions`, D is a word that
# narrows the question, and the first pattern that fits the whole question counts.
sentences:
  DEFINITION:
    - X be define|describe as Y
    - X refer to Y
    - X mean Y
    - X be Y
    - X , a|an Y
    - Y be also? call|name|termed X
    - Y be? also? known as X
    - X 是指 Y
    - X 是 Y
    - X 이란|란 Y
  FUNCTION:
    - X function|serve|act to|as Y
    - function|role of X be Y
    - X 的 功能|作用 是 Y
  KIND:
    - kind|type|form|stage|class of X * be|include Y
    - X be divide|classify|group into|as Y
    - X 分为 Y
  METHOD:
    - method|way that|of|to X be Y
    - treatment|therapy|diagnosis|prevention for|of X * be|include|involve|depend|consist Y
    - X can|may? be * treat|diagnose|prevent|manage|made|done by|with|through|using|based Y
    - Y to treat|diagnose|prevent X
    - X 的 方法 是 Y
  CHARACTER:
    - X be * characterize|characterise|characteristically|mark by? Y
    - X characteristically Y
    - symptom|sign|feature|characteristic of|for X * be|include|vary Y
    - X 的 特点|特征 是 Y
  OBJECTIVE:
    - X be * use|intend|design for|to Y
    - X used for Y
    - purpose|goal|aim of X be Y
    - X 用于 Y
  REASON:
    - X be * cause by Y
    - X , * cause by Y
    - X result|arise from Y
    - X be|occur|happen * because|due to|of? Y
    - cause|reason of|for X be Y
    - Y cause X
    - X 是 由于|因为 Y
  COMPONENT:
    - X be * compose of Y
    - X consist of Y
    - X be made up? of Y
    - X contain|comprise Y
    - X 包括|包含 Y
  PRINCIPLE:
    - X be the principle Y
    - principle|mechanism of|behind X be Y
    - X work by Y
    - X 的 原理 是 Y
  ORIGIN:
    - X be * name|derive from|after|for Y
    - X come|originate from|in Y
    - X 起源于|源于|来自 Y
questions:
  KIND:
    - what|which be? the? kind|type|form|stage of X
    - X 有 哪些 种类
  CHARACTER:
    - what be the? symptom|sign|feature|characteristic of X
    - X 有 什么 特点|特征
  FUNCTION:
    - what be the? function|role of X
    - what do X do
    - X 有 什么 作用|功能
  OBJECTIVE:
    - what be X use for
    - what be the? purpose|goal|aim of X
    - X 用于 什么
  COMPONENT:
    - what be X made|compose up? of
    - what do X consist of
    - what do X contain
    - X 包括|包含 什么
  PRINCIPLE:
    - how do X work
    - what be the? principle|mechanism of|behind X
    - X 的 原理 是 什么
  ORIGIN:
    - where do X come from
    - what be the? origin of X
    - X 起源于|源于|来自 哪里
  REASON:
    - what cause X
    - what be the? cause|reason of|for X
    - why be|do? X
    - 为什么 X
    - X 的 原因 是 什么
  METHOD:
    - what be the? treatment|therapy|method for|of X
    - how to D X
    - how can|do|should we|i|you|one D X
    - how be X treat|diagnose|prevent|made|done
    - 如何|怎么|怎样 X
  DEFINITION:
    - what do X mean
    - do you have information about X
    - what|who be be? X
    - define X
    - 什么 是 X
    - X 是 什么
    - X 이란|란 무엇인가|무엇입니까?
