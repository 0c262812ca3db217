# Each `Category`, with a pattern of its tags. These are the tags that word_classes.yaml does not tell apart, in the
# same tag sets. The first pattern that matches a whole tag counts.
PRONOUN: PRP|EX|PRON|NP|npp|npd|r
RELATIVE_PRONOUN: WDT|WP
AUXILIARY: MD|AUX|VX|px
DETERMINER: PRP\$|WP\$|PDT
NUMBER: CD|NUM|SN|NR|nn[co]|m|q|mq
GENITIVE: uj|DEC
ADPOSITION: p
CONJUNCTION: CC|CCONJ|CONJ|JC|jcj|c
SUBJECT_PARTICLE: JKS|JKC|jcs|jcc
OBJECT_PARTICLE: JKO|jco
TOPIC_PARTICLE: JX|jx\w
COPULA: VCP|VCN|jp
AFFIX: XSN|xsn|XPN|xp|k|RP|ul|uz|ug|PART
NOUN: XR|SH|vn|an|s|t|l|i
PUNCTUATION: ",|:|SP|sp|PUNCT|x|w"
