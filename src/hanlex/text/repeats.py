"""The strings that a text repeats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hanlex.text.characters import Kind
from hanlex.text.key_index import Integers
from hanlex.text.tokens import character_tokens


class Repeat(NamedTuple):
    text: str
    places: Integers  # in order
    before: int  # how many different characters stand before it; each clause's edge is a new one
    after: int


class Clauses:
    """Texts cut at punctuation and white space, end to end, in the one spelling of `Characters`."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.tokens = tokens = character_tokens(texts)
        self.text = "".join(tokens.folded)
        self.is_mark = tokens.characters.kinds == Kind.PUNCTUATION
        opens = self.is_mark | np.append(True, self.is_mark | tokens.spaced)[:-1]
        opens[tokens.firsts[:-1][tokens.lengths > 0]] = True
        self.bounds = np.append(np.flatnonzero(opens), len(tokens))
        self.numbers = opens.cumsum() - 1  # each character's clause

    def written(self, first: int, stop: int) -> str:
        """As the text has it."""
        return self.tokens.texts[self.tokens.sentences[first]][self.tokens.starts[first] : self.tokens.ends[stop - 1]]


def find_repeats(clauses: Clauses, least: int, longest: int, within_texts: bool = False) -> list[Repeat]:
    """Those of 2 to `longest` characters that occur `least` times, unless always inside the same longer one.

    With `within_texts` each text is counted by itself. Each round extends only the occurrences of what was
    frequent in the round before, so the time is that of sorting the text a few times.
    """
    codes, numbers = np.append(clauses.tokens.characters.codes, 0), np.append(clauses.numbers, -1)
    places = np.flatnonzero(~clauses.is_mark)
    groups, found = codes[places] | (clauses.tokens.sentences[places] << 21 if within_texts else 0), []
    for size in range(2, longest + 1):
        fits = numbers[places + size - 1] == numbers[places]
        places = places[fits]
        _, groups, counts = np.unique(
            groups[fits] << 21 | codes[places + size - 1], return_inverse=True, return_counts=True
        )
        frequent = counts[groups] >= least
        places, groups = places[frequent], groups[frequent]
        if not len(places):
            break
        before, after = (
            _variety(groups, codes[near], numbers[near] != numbers[places], len(counts))
            for near in (places - 1, places + size)
        )
        order = groups.argsort(kind="stable")
        sorted_places, starts = places[order], groups[order].searchsorted(np.arange(len(counts) + 1)).tolist()
        for group in np.flatnonzero((before > 1) & (after > 1)).tolist():
            own = sorted_places[starts[group] : starts[group + 1]]
            found.append(Repeat(clauses.text[own[0] : own[0] + size], own, int(before[group]), int(after[group])))
    return found


def _variety(groups: Integers, neighbours: Integers, at_edge: np.ndarray, total: int) -> Integers:
    pairs = np.unique((groups << 21 | neighbours)[~at_edge], return_counts=True)[0]
    return np.bincount(pairs >> 21, minlength=total) + np.bincount(groups[at_edge], minlength=total)
