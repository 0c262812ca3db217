"""A path through HowNet in words."""

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from hanlex.models.tasks.answer.causal_paths.connectability import Connectability
from hanlex.models.tasks.answer.causal_paths.crossover import CONCEPT, ENTERING, Place

_SAYINGS = {"*": "does", "$": "undergoes", "#": "is related to", "@": "is the place of", "%": "is a part of", "": "is"}


def word_for(concept: str, connectability: Connectability, translated: Container[str]) -> str:
    """Of its words, a plain one: with no other sense, of two characters, and in the user's dictionary."""
    return max(
        connectability.words[concept],
        key=lambda word: (len(connectability.net.glossary[word]) == 1, len(word) == 2, word in translated),
    )


def path_text(path: Sequence[Place], words: Mapping[str, str]) -> str:
    """In the paper's notation. `words` has one for each concept."""
    shown = (
        words[place.name]
        if place.kind == CONCEPT
        else f"{place.mark}{'=' * place.mark.isalpha()}{_english(place.name)}"
        for place in path
    )
    return " ~ ".join(name for name, _ in groupby(shown))


def facts_of(path: Sequence[Place], words: Mapping[str, str], connectability: Connectability) -> Iterator[str]:
    """Each step, and then what else its two ends do or undergo."""
    for place, other in pairwise(path):
        concept, pointer = (place, other) if place.kind == CONCEPT else (other, place)
        if concept.kind == CONCEPT:
            yield _fact(words[concept.name], pointer.mark, pointer.name)
        elif place.name != other.name:
            lower, upper = (place, other) if place.kind == ENTERING else (other, place)
            relation = "a kind" if place.kind == other.kind else "the converse"
            yield f"{_english(lower.name)} is {relation} of {_english(upper.name)}"
    on_path = {place.name for place in path}
    for end in (path[0], path[-1]):
        for pointer_symbol, sememe in connectability.features[end.name]:
            if pointer_symbol in ("*", "$") and sememe not in on_path:
                yield _fact(words[end.name], pointer_symbol, sememe)


def _fact(word: str, pointer_symbol: str, sememe: str) -> str:
    return f"{word} {_SAYINGS.get(pointer_symbol, f'has as {pointer_symbol}')} {_english(sememe)}"


def _english(sememe: str) -> str:
    return sememe.partition("|")[0]
