"""A path through HowNet in words."""

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from hanlex.models.tasks.answer.causal_paths.connectability import Connectability
from hanlex.models.tasks.answer.causal_paths.crossover import CONCEPT, ENTERING, Place

_SAYINGS = {"*": "does", "$": "undergoes", "#": "is related to", "@": "is the place of", "%": "is a part of", "": "is"}


def word_for(concept: str, links: Connectability, translated: Container[str]) -> str:
    """Of its words, a plain one: with no other sense, of two characters, and in the user's dictionary."""
    return max(
        links.words[concept], key=lambda word: (len(links.net.glossary[word]) == 1, len(word) == 2, word in translated)
    )


def path_text(path: Sequence[Place], words: Mapping[str, str]) -> str:
    """In the paper's notation. `words` has one for each concept."""
    shown = (
        words[one.name] if one.kind == CONCEPT else f"{one.mark}{'=' * one.mark.isalpha()}{_english(one.name)}"
        for one in path
    )
    return " ~ ".join(name for name, _ in groupby(shown))


def facts_of(path: Sequence[Place], words: Mapping[str, str], links: Connectability) -> Iterator[str]:
    """Each step, and then what else its two ends do or undergo."""
    for one, other in pairwise(path):
        concept, pointer = (one, other) if one.kind == CONCEPT else (other, one)
        if concept.kind == CONCEPT:
            yield _fact(words[concept.name], pointer.mark, pointer.name)
        elif one.name != other.name:
            lower, upper = (one, other) if one.kind == ENTERING else (other, one)
            relation = "a kind" if one.kind == other.kind else "the converse"
            yield f"{_english(lower.name)} is {relation} of {_english(upper.name)}"
    on_path = {one.name for one in path}
    for end in (path[0], path[-1]):
        for mark, sememe in links.features[end.name]:
            if mark in ("*", "$") and sememe not in on_path:
                yield _fact(words[end.name], mark, sememe)


def _fact(word: str, mark: str, sememe: str) -> str:
    return f"{word} {_SAYINGS.get(mark, f'has as {mark}')} {_english(sememe)}"


def _english(sememe: str) -> str:
    return sememe.partition("|")[0]
