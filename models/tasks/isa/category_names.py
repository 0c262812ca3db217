"""The head and the modifiers of a category's name."""

from typing import NamedTuple

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.text.word_categories import Category

_NAMING = Category.NOUN + Category.ADJECTIVE + Category.VERB + Category.NUMBER
_AFTER_PARTICIPLE = Category.DETERMINER + Category.ADPOSITION


class Name(NamedTuple):
    head: str
    modifiers: list[str]
    is_plural: bool


def name_of(sentence: Analysis) -> Name:
    """The head ends the first noun phrase; in Chinese and Korean, the name."""
    places = range(len(sentence.words))
    text = sentence.text
    if not (words := [position for position in places if sentence.categories[position] in _NAMING] or list(places)):
        return Name("", [], False)
    is_english = text.isascii() or (" " in text and text[-1].isascii())
    stop = next(
        (position for position in places[words[0] + 1 :] if is_english and _ends_phrase(sentence, position)),
        len(places),
    )
    head = max(position for position in words if position < stop)
    is_plural = sentence.words[head].lower() != sentence.lemmas[head] and sentence.tags[head] in ("NNS", "VBZ")
    return Name(sentence.lemmas[head], [sentence.lemmas[position] for position in words if position != head], is_plural)


def _ends_phrase(sentence: Analysis, position: int) -> bool:
    """A preposition, a relative word, a bracket, or a participle before a preposition or an article."""
    word = sentence.words[position]
    categories = sentence.categories
    is_participle = (
        word.islower() and word.endswith(("ing", "ed")) and categories[position + 1 : position + 2] in _AFTER_PARTICIPLE
    )
    return categories[position] in (Category.ADPOSITION, Category.RELATIVE_PRONOUN) or word == "(" or is_participle
