# A letter for each kind of word, so that patterns over a sentence are regular expressions. These are the tags that
# word_classes.yaml does not tell apart, in the same tag sets. The first pattern that matches a whole tag counts.
R: PRP|EX|PRON|NP|npp|npd|r  # pronoun
W: WDT|WP  # relative pronoun
X: MD|AUX|VX|px  # auxiliary
T: PRP\$|WP\$|PDT  # determiner
M: CD|NUM|SN|NR|nn[co]|m|q|mq  # number or measure
G: uj|DEC  # genitive, or Chinese 的
P: p  # preposition
C: CC|CCONJ|CONJ|JC|jcj|c  # conjunction
S: JKS|JKC|jcs|jcc  # Korean subject particle
O: JKO|jco  # object particle
F: JX|jx\w  # topic or focus particle
K: VCP|VCN|jp  # Korean copula
Q: XSN|xsn|XPN|xp|k|RP|ul|uz|ug|PART  # affix, aspect marker or verb particle
N: XR|SH|vn|an|s|t|l|i
",": ",|:|SP|sp|PUNCT|x|w"
