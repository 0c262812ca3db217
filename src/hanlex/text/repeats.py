"""The strings that a text repeats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hanlex.text.characters import Kind
from hanlex.text.frequent_substrings import frequent_substrings
from hanlex.text.key_index import Integers
from hanlex.text.tokens import character_tokens

_CODE_BITS = 21  # of a Unicode code point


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
        self.is_punctuation = tokens.characters.kinds == Kind.PUNCTUATION
        opens = self.is_punctuation | np.append(True, self.is_punctuation | tokens.spaced)[:-1]
        opens[tokens.firsts[:-1][tokens.lengths > 0]] = True
        self.bounds = np.append(np.flatnonzero(opens), len(tokens))
        self.numbers = opens.cumsum() - 1  # each character's clause

    def written(self, first: int, stop: int) -> str:
        """As the text has it."""
        return self.tokens.texts[self.tokens.sentences[first]][self.tokens.starts[first] : self.tokens.ends[stop - 1]]


def find_repeats(clauses: Clauses, least: int, longest: int, within_texts: bool = False) -> list[Repeat]:
    """Those of 2 to `longest` characters that occur `least` times, unless always inside the same longer one.

    With `within_texts` each text is counted by itself.
    """
    codes = np.append(clauses.tokens.characters.codes, 0)
    clause_numbers = np.append(clauses.numbers, -1)
    joins_next = clause_numbers[:-1] == clause_numbers[1:]

    def extend(_: Integers, groups: Integers, following: Integers) -> Integers:
        return groups << _CODE_BITS | codes[following]

    firsts = np.flatnonzero(~clauses.is_punctuation & joins_next)
    first_keys = codes[firsts]
    if within_texts:
        first_keys = first_keys | clauses.tokens.sentences[firsts] << _CODE_BITS
    pair_keys = first_keys << _CODE_BITS | codes[firsts + 1]
    sizes = range(2, longest + 1)

    repeats = []
    for size, places, groups in frequent_substrings(firsts, pair_keys, joins_next, extend, least, sizes):
        total = int(groups.max()) + 1
        before = _variety(groups, codes[places - 1], ~joins_next[places - 1], total)
        after = _variety(groups, codes[places + size], ~joins_next[places + size - 1], total)
        order = groups.argsort(kind="stable")
        sorted_places = places[order]
        starts = groups[order].searchsorted(np.arange(total + 1)).tolist()
        for group in np.flatnonzero((before > 1) & (after > 1)).tolist():
            occurrences = sorted_places[starts[group] : starts[group + 1]]
            text = clauses.text[occurrences[0] : occurrences[0] + size]
            repeats.append(Repeat(text, occurrences, int(before[group]), int(after[group])))
    return repeats


def _variety(groups: Integers, neighbours: Integers, at_edge: np.ndarray, total: int) -> Integers:
    """[total] how many different neighbours each group has. Each one beyond a clause's edge counts as new."""
    pairs = np.unique((groups << _CODE_BITS | neighbours)[~at_edge], return_counts=True)[0]
    return np.bincount(pairs >> _CODE_BITS, minlength=total) + np.bincount(groups[at_edge], minlength=total)
