"""The head and the modifiers of a category's name."""

from typing import NamedTuple

from hanlex.data.records.analysed_sentences import Analysis


class Name(NamedTuple):
    head: str
    modifiers: list[str]
    is_plural: bool


def name_of(sentence: Analysis) -> Name:
    """The head ends the first noun phrase; in Chinese and Korean, the name."""
    places, text = range(len(sentence.words)), sentence.text
    if not (words := [at for at in places if sentence.categories[at] in "NAVM"] or list(places)):
        return Name("", [], False)
    is_english = text.isascii() or (" " in text and text[-1].isascii())
    stop = next((at for at in places[words[0] + 1 :] if is_english and _ends_phrase(sentence, at)), len(places))
    head = max(at for at in words if at < stop)
    is_plural = sentence.words[head].lower() != sentence.lemmas[head] and sentence.tags[head] in ("NNS", "VBZ")
    return Name(sentence.lemmas[head], [sentence.lemmas[at] for at in words if at != head], is_plural)


def _ends_phrase(sentence: Analysis, at: int) -> bool:
    """A preposition, a relative word, a bracket, or a participle before a preposition or an article."""
    word, letters = sentence.words[at], sentence.categories
    is_participle = word.islower() and word.endswith(("ing", "ed")) and letters[at + 1 : at + 2] in "TP"
    return letters[at] in "PW" or word == "(" or is_participle
