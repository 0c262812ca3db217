"""The classes that the network chooses among for each word. A lemma's class is the edit that makes it from the word."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any
from unicodedata import normalize

import numpy as np

from hanlex.data.records.dependency_trees import NONE, DependencyTree
from hanlex.models.tasks.analyze.passages import Passage
from hanlex.text.key_index import Integers
from hanlex.text.morphemes import Token, parts_of
from hanlex.text.vocabulary import Vocabulary

COLUMNS = ("upos", "xpos", "feats", "lemmas", "relations")

_AS_KIWI = "\tKiwi"  # the class of a lemma or a tag that is Kiwi's own
_MOST_CLASSES, _FEW_CLASSES = 1200, 300  # beyond the few, a class must be seen twice


class WordLabels:
    def __init__(self) -> None:
        self.set_extra_state({"classes": [[] for _ in COLUMNS], "lexicon": {}, "of_roots": [], "of_others": []})

    def learn(self, trees: Sequence[DependencyTree], passages: Sequence[Passage], listed: Mapping[str, str]) -> None:
        """`listed` has lemmas by word and tag, with a tab between."""
        columns = self._columns(trees, passages)
        classes = list(map(_classes, columns))
        edits = set(classes[3])
        words = (pair for tree in trees for pair in zip(tree.words, tree.lemmas, strict=True))
        rows = zip(words, columns[0], columns[3], strict=True)
        rare = {f"{word}\t{upos}": lemma for (word, lemma), upos, edit in rows if edit not in edits}
        arcs = {(head == 0, name) for tree in trees for head, name in zip(tree.heads, tree.relations, strict=True)}
        self.set_extra_state(
            {
                "classes": classes,
                "lexicon": {**listed, **rare},
                "of_roots": [(True, relation) in arcs for relation in classes[4]],
                "of_others": [(False, relation) in arcs for relation in classes[4]],
            }
        )

    def encode(self, trees: Sequence[DependencyTree], passages: Sequence[Passage]) -> Integers:
        """[words, columns], with -1 for a class that is too rare."""
        columns = zip(self.classes, self._columns(trees, passages), strict=True)
        return np.stack([classes.encode([column])[0] for classes, column in columns], 1)

    def allowed_relations(self) -> np.ndarray:
        """[2, relations]: those of other words, and those of the root."""
        return np.array([self.of_others, self.of_roots])

    def xpos(self, number: int, morphemes: Sequence[Token]) -> str:
        tag = self.classes[1].entries[number]
        return _joined(morphemes, 3) if tag == _AS_KIWI else tag

    def lemma(
        self, word: str, tags: Sequence[str], parts: int, numbers: Sequence[int], morphemes: Sequence[Token]
    ) -> str:
        """From the lexicon, or by the likeliest edit that fits the word and gives so many `parts`, unless that is 0."""
        keys = [f"{form}\t{tag}" for form in (word, word.lower()) for tag in tags]
        fitting = [next(filter(None, map(self.lexicon.get, keys)), None)]
        for number in numbers:
            if fitting[-1] and (not parts or len(parts_of(fitting[-1])) == parts):
                return fitting[-1]
            edit = self.classes[3].entries[number]
            fitting.append(_joined(morphemes, 2) if edit == _AS_KIWI else edited(word, edit))
        return next(filter(None, fitting), word)

    def _columns(self, trees: Sequence[DependencyTree], passages: Sequence[Passage]) -> list[list[str]]:
        words, upos, xpos, feats, lemmas, relations = (
            [cell for tree in trees for cell in getattr(tree, name)] for name in ("words", *COLUMNS)
        )
        edits = list(map(edit_of, words, lemmas))
        for number, morphemes in enumerate(parts for passage in passages for parts in passage.morphemes):
            if lemmas[number] in (NONE, _joined(morphemes, 2)):
                edits[number] = _AS_KIWI
            if xpos[number] in (NONE, _joined(morphemes, 3)):
                xpos[number] = _AS_KIWI
        return [upos, xpos, feats, edits, relations]

    def get_extra_state(self) -> dict[str, Any]:
        classes = [vocabulary.entries for vocabulary in self.classes]
        return {"classes": classes, "lexicon": self.lexicon, "of_roots": self.of_roots, "of_others": self.of_others}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.classes = list(map(Vocabulary[str], state["classes"]))
        self.lexicon: dict[str, str] = state["lexicon"]  # the listed lemmas, and those whose edit has no class
        self.of_roots: list[bool] = state["of_roots"]  # for each relation, whether a root had it
        self.of_others: list[bool] = state["of_others"]


def _classes(column: Sequence[str]) -> list[str]:
    ranked = enumerate(Counter(column).most_common(_MOST_CLASSES))
    return [name for rank, (name, count) in ranked if count > 1 or rank < _FEW_CLASSES]


@lru_cache(maxsize=2**16)
def edit_of(word: str, lemma: str) -> str:
    """The case to take, the ending to remove, and the ending to add, with tabs between."""
    if lemma == NONE and word != NONE:
        return NONE
    word = normalize("NFC", word)
    cases = ("lower", "keep", "title") if lemma == lemma.lower() else ("keep", "title", "lower")
    case = max(cases, key=lambda case: _shared_start(_cased(word, case), lemma))
    kept = _shared_start(_cased(word, case), lemma)
    return f"{case}\t{_cased(word, case)[kept:]}\t{lemma[kept:]}"


@lru_cache(maxsize=2**17)
def edited(word: str, edit: str) -> str | None:
    """None if the word lacks the ending."""
    if edit == NONE:
        return NONE
    case, removed, added = edit.split("\t")
    cased = _cased(normalize("NFC", word), case)
    return cased.removesuffix(removed) + added or None if cased.endswith(removed) else None


def _shared_start(one: str, other: str) -> int:
    shortest = min(len(one), len(other))
    return next((place for place in range(shortest) if one[place] != other[place]), shortest)


def _cased(word: str, case: str) -> str:
    return word if case == "keep" else word.lower() if case == "lower" else word.capitalize()


def _joined(morphemes: Sequence[Token], field: int) -> str:
    return "+".join([str(morpheme[field]) for morpheme in morphemes])
