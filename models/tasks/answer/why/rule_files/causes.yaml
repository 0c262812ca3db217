# The cause patterns of `answer/why`. Copy this file, and name the copy with --model.patterns.
#
# cue        a regular expression, tried without regard to case. Of two that overlap, the earlier in this list counts
# reason     whether the reason stands `after` the cue or `before` it. The event is on the other side, or, if nothing
#            is there, in the sentence before
# precision  how often the cue marks a cause
# next_tag   a regular expression for the part of speech of the word after the cue
# last_tag   the same for the word before it
#
# The English precisions are those that Shen, Lin and Chen measured on the Penn Treebank. Those marked as guessed,
# and all the Korean and Chinese patterns, are model-written.
expansions: reason why because
patterns:
  - {cue: '\bbecause of\b', reason: after, precision: 0.97}
  - {cue: "(?:\\bbe|['‘’])cause\\b", reason: after, precision: 0.971}
  - {cue: '\bin order (?:to|for|that)\b', reason: after, precision: 0.931}
  - {cue: '\bso as to\b', reason: after, precision: 0.857}
  - {cue: '\bas a result of\b', reason: after, precision: 0.718}
  - {cue: '\bon account of\b', reason: after, precision: 0.714}
  - {cue: '\bas a result\b', reason: before, precision: 0.453}
  - {cue: '\bso that\b', reason: after, precision: 0.432}
  - {cue: '\bso as\b', reason: after, precision: 0.4}
  - {cue: '\bdue to\b', reason: after, precision: 0.364}
  - {cue: '\btherefore\b', reason: before, precision: 1.0}
  - {cue: '\bhence\b', reason: before, precision: 1.0}
  - {cue: '\bthus\b', reason: before, precision: 0.8}
  - {cue: '[,;] (?:and )?so\b', reason: before, precision: 1.0}
  - {cue: '^\W*(?:and )?so\b', reason: before, precision: 0.6}
  - {cue: '\b(?:th(?:at|is) (?:is|was) why|for th(?:at|is) reason)\b', reason: before, precision: 0.9}  # guessed
  - {cue: '\b(?:caused by|owing to|for fear|lest)\b', reason: after, precision: 0.8}  # guessed
  - {cue: '\bso \w+(?: \w+){0,5},? that\b', reason: before, precision: 0.6}  # guessed
  # "since" is no cause where it speaks of time.
  - cue: '(?<!ever )\bsince\b(?! then\b|(?: \w+){0,3} (?:(?:year|month|week|day|time)s?|\d{4})\b)'
    reason: after
    precision: 0.384
  # "for" counts only where it opens a clause.
  - {cue: '(?:^\W*|[,;:] ?)for\b', reason: after, precision: 0.28}
  # "to" counts before a verb, unless it completes another verb or an adjective.
  - {cue: '\bto\b', next_tag: VB, last_tag: '(?!VB|JJ|W).*', reason: after, precision: 0.151}
  - {cue: '\bas\b', reason: after, precision: 0.004}
  - {cue: '因为|因為|由于|由於|为了|為了', reason: after, precision: 0.9}
  - {cue: '所以|因此|因而|导致|導致', reason: before, precision: 0.9}
  - {cue: '왜냐하면', reason: after, precision: 0.9}
  - {cue: '때문(?:에|이다|입니다)|그래서|따라서|그러므로|덕분에|(?<=[으하되이])므로|(?<=기) 위해서?|(?<=로) 인(?:해|하여)', reason: before, precision: 0.9}
