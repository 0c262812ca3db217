"""Coarse word categories that are the same for every tag set."""


class Category:
    """Each is one character, so that a sentence's categories are a string and a pattern over them is a regex."""

    NOUN = "N"
    VERB = "V"
    ADJECTIVE = "A"
    ADVERB = "D"
    PRONOUN = "R"
    RELATIVE_PRONOUN = "W"
    AUXILIARY = "X"
    DETERMINER = "T"
    NUMBER = "M"  # or a measure word
    GENITIVE = "G"  # or Chinese 的
    ADPOSITION = "P"  # or a Korean particle that has no category of its own
    CONJUNCTION = "C"
    SUBORDINATOR = ";"
    AFFIX = "Q"  # or an aspect marker, or a verb's particle
    SUBJECT_PARTICLE = "S"
    OBJECT_PARTICLE = "O"
    TOPIC_PARTICLE = "F"
    COPULA = "K"  # Korean
    VERBALIZER = "Z"  # the 하 of 공부하다
    ADNOMINAL_ENDING = "E"
    PUNCTUATION = ","
    STOP = "."
    OTHER = "_"

    CONTENT = NOUN + VERB + ADJECTIVE + ADVERB
