# For `parse` and `split`. Copy this file, and name the copy with --model.rules.

# The first transformation joins morphemes of one word into a noun if they match one of these regular expressions.
# They are written form/TAG, each followed by a space.
entities:
  date or telephone number: '\d+/SN (?:[-./~]/S[A-Z] \d+/SN ){2,}'
  date, as an analyzer may cut it: '\d+\.\d+/SN \./S[A-Z] \d+/SN '
  date, number or address that Kiwi keeps whole: '(?:\d+(?:[-./]\d+){2,}|\S+@\S+\.\w+)/SW '
  local telephone number: '\d{3,4}/SN -/S[A-Z] \d{4}/SN '
  email address: '(?:\w+/S[LN] (?:[._-]/S[A-Z] )?){1,9}@/S[A-Z] \w+/S[LN] (?:[.-]/S[A-Z] \w+/S[LN] )+'

# In Penn's notation, a phrase's head is its first child whose label matches, trying each expression in turn.
# Otherwise, and in Sejong's, it is the last child that is no punctuation.
heads:
  VP: ['VB.?|MD|TO', 'V[A-L_]\d*', VP]
  S: [VP, 'V[A-L_]\d*']
  SBAR: ['IN|WH.*']
  PP: ['IN|TO|P\d*', 'VB.']

# Words of one set share their contexts in `split`.
word_sets:
  coordinate: and or but
  subordinate: >-
    after although as because before if lest once provided since so than that though till unless until when whenever
    where whereas whereby wherever whether while
  interrogative: how what which who why
  auxiliary: can could did do does may might must shall should will would

# Words that can take a clause as their complement.
clause_takers: >-
  afraid agree appear argue ask assume aware believe certain claim clear conclude confirm consider decide demonstrate
  determine discover doubt ensure establish evidence expect explain fact fear feel find glad hear hope hypothesis
  hypothesize idea imply indicate know learn likely mean note notice observe possibility possible predict propose prove
  realize remember report reveal say see seem show speculate suggest suppose sure suspect tell think understand wish
  wonder worried worry
