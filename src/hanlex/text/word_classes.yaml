# Classes of words, by their tags in the Sejong, KAIST, Penn, Universal and PKU or jieba tag sets.
# Each is a regular expression for a whole tag. Of a joined tag such as VV+EP, the first part counts.
proper: NNP|NNPS|nq\w*|PROPN|nr\w*|ns|nt|nz
foreign: SL|f|FW|eng|nx
noun: NNG|NNB|NN|NNS|NOUN|nc\w*|nb\w+|n|vn|an|Ng|ng|j
verb: VV|VB\w?|VERB|pv\w|v|vd|vi
adjective: VA|JJ\w?|ADJ|pa\w|a|b|z
adverb: MAG|RB\w?|ADV|ma[gd]|d|ad
verbalizer: XSV|XSA|xsv|xsm
determiner: MM|mm\w|DT|DET
adnominal_ending: ETM|etm
genitive: JKG|jcm|POS
particle: JK[A-Z]|JX|JC|jc\w|jx\w|ADP|IN|TO
function: u\w?|p|c|y|e|r|CCONJ|CONJ|SCONJ|PART|AUX|PRON|CC
classifier: q
stop: SF|sf|\.
