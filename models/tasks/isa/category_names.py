"""The head and the modifiers of a category's name."""

import re
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.models.analysis.languages import language_of
from hanlex.text.index_terms import folded
from hanlex.text.word_categories import Category

_NAMING = Category.NOUN + Category.ADJECTIVE + Category.VERB + Category.NUMBER
_QUALIFIER = re.compile(r"(?<=\S) ?\([^()]*\)$")  # as in Mercury (planet)
_KANA = re.compile("[ぁ-ヺ]")


class Name(NamedTuple):
    head: str
    modifiers: list[str]
    is_plural: bool
    text: str = ""  # folded, and without a qualifier
    tag: str = ""  # the head's
    language: str = "en"  # ko, zh or en; or "" for any other


def name_of(sentence: Analysis) -> Name:
    """The head ends the first noun phrase; in Chinese and Korean, the name."""
    places = range(len(sentence.words))
    text = sentence.text
    if not (words := [position for position in places if sentence.categories[position] in _NAMING] or list(places)):
        return Name("", [], False)
    is_english = text.isascii() or (" " in text and text[-1].isascii() and language_of(text) not in ("ko", "zh"))
    stop = next(
        (position for position in places[words[0] + 1 :] if is_english and _ends_phrase(sentence, position)),
        len(places),
    )
    head = max(position for position in words if position < stop)
    is_plural = sentence.words[head].lower() != sentence.lemmas[head] and sentence.tags[head] in ("NNS", "VBZ")
    is_gerund = sentence.words[head].endswith("ing")  # Shipping is no ship
    return Name(
        folded(sentence.words[head]) if is_gerund else sentence.lemmas[head],
        [sentence.lemmas[position] for position in words if position != head],
        is_plural,
        _QUALIFIER.sub("", folded(text).strip()) or text,
        sentence.tags[head],
        "" if _KANA.search(text) else language_of(text),
    )


def _ends_phrase(sentence: Analysis, position: int) -> bool:
    """A preposition, a relative word, a bracket, or a participle that follows its noun."""
    is_function_word = sentence.categories[position] in (Category.ADPOSITION, Category.RELATIVE_PRONOUN)
    return is_function_word or sentence.words[position] == "(" or _is_participle(sentence, position)


def _is_participle(sentence: Analysis, position: int) -> bool:
    """As in Ships built in Korea and People working in finance, but not in Computer programming or Flower bed."""
    word, tag = sentence.words[position], sentence.tags[position]
    following = sentence.categories[position + 1 : position + 2]
    follows_plural = sentence.tags[position - 1] in ("NNS", "NNPS", "VBZ") or sentence.lemmas[position - 1] == "people"
    if not word.islower():
        return False
    if word.endswith("ing"):
        return following == Category.DETERMINER or (following == Category.ADPOSITION and follows_plural)
    is_past = tag in ("VBN", "VBD") or (word.endswith("ed") and sentence.categories[position] != Category.NOUN)
    return is_past and (following in (Category.DETERMINER, Category.ADPOSITION) or (not following and follows_plural))
