"""The strings that documents repeat, with no analyzer: runs of words, or of Han and Hangul characters."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hanlex.text.index_terms import UNSPACED, folded, is_unspaced, stop_words
from hanlex.text.key_index import Integers, keys_of, paired
from hanlex.text.term_counts import Counted, count_ids
from hanlex.text.vocabulary import Vocabulary, lengths_of

LONGEST = 10  # units

_UNIT = re.compile(f"[{UNSPACED}]|[^\\W_{UNSPACED}]+|[^\\s-]|\n|(?<=[{UNSPACED}]) (?=[{UNSPACED}])")


def units_of(text: str) -> list[str]:
    return _UNIT.findall(folded(text))


def joined_units(units: Sequence[str]) -> str:
    return "".join(
        unit if at == 0 or is_unspaced(unit) or is_unspaced(units[at - 1]) else f" {unit}"
        for at, unit in enumerate(units)
    )


def is_edge_word(unit: str) -> bool:
    """Whether no term starts or ends with it."""
    return unit in stop_words("chinese") or unit in stop_words() or unit.isdigit()


class Strings(NamedTuple):
    """The occurrences of those of one length."""

    size: int
    places: Integers
    groups: Integers  # which string each is, from 0

    def one_place_each(self) -> Integers:
        places = np.zeros(self.groups.max() + 1, dtype=np.int64)
        places[self.groups] = self.places
        return places


class Units:
    """Texts end to end. No string spans a mark, a change of script or two texts."""

    def __init__(self, texts: Sequence[str]) -> None:
        cut = [[*units_of(text), "\n"] for text in texts]
        self.units = [unit for own in cut for unit in own]
        self.texts, self.owners = len(texts), np.repeat(np.arange(len(texts)), lengths_of(cut))
        self.keys = keys_of(self.units)
        kinds = np.fromiter(map(cache(_kind), self.units), dtype=np.int64, count=len(self.units))
        self.is_word, self.is_edge, self.is_unspaced = kinds > 0, kinds & 4 > 0, kinds & 3 == 2
        self.joins = np.append(self.is_word[:-1] & (kinds[:-1] & 3 == kinds[1:] & 3), False)  # with the next

    def text(self, place: int, size: int) -> str:
        return joined_units(self.units[place : place + size])

    def repeats(self, least: int) -> Iterator[Strings]:
        """Each round extends only what was frequent in the round before, as a walk down a suffix tree does."""
        places = np.flatnonzero(self.is_word)
        keys = self.keys[places]
        for size in range(1, LONGEST + 1):
            _, groups, counts = np.unique(keys, return_inverse=True, return_counts=True)
            places, keys, groups = (own[counts[groups] >= least] for own in (places, keys, groups))
            is_term = ~(
                self.is_edge[places] | self.is_edge[places + size - 1] | (self.is_unspaced[places] & (size == 1))
            )
            if is_term.any():
                yield Strings(size, places[is_term], np.unique(groups[is_term], return_inverse=True)[1])
            places, keys = (own[self.joins[places + size - 1]] for own in (places, keys))
            keys = paired(keys, self.keys[places + size])

    def by_text(self, strings: Strings) -> tuple[Integers, Integers]:
        """For each string in each text that has it: the string, and its count there."""
        cells, counts = np.unique(strings.groups * self.texts + self.owners[strings.places], return_counts=True)
        return cells // self.texts, counts

    def written(self, strings: Strings, is_kept: np.ndarray) -> Iterator[tuple[int, str]]:
        """The kept strings with their numbers, but for single letters."""
        places = strings.one_place_each()
        for number in np.flatnonzero(is_kept).tolist():
            if len(text := self.text(places[number], strings.size)) > 1:
                yield number, text

    def entropies(self, strings: Strings) -> np.ndarray:
        """[2, strings] of the unit before and the unit after. At a clause's edge each is a new one."""
        found = []
        for near, joins in (
            (strings.places - 1, strings.places - 1),
            (strings.places + strings.size, strings.places + strings.size - 1),
        ):
            neighbours = np.where(self.joins[joins], self.keys[near], strings.places)
            _, pairs, counts = np.unique(paired(strings.groups, neighbours), return_inverse=True, return_counts=True)
            totals = np.bincount(strings.groups)
            found.append(np.bincount(strings.groups, np.log(totals[strings.groups] / counts[pairs])) / totals)
        return np.stack(found)

    def find(self, terms: "TermKeys") -> tuple[Integers, Integers, Integers]:
        """Every occurrence: its term, its place and its length."""
        places, found = np.flatnonzero(self.is_word), []
        keys = self.keys[places]
        for size in range(1, LONGEST + 1):
            at = terms.keys.searchsorted(keys).clip(max=len(terms.keys) - 1)
            hits = np.flatnonzero(terms.keys[at] == keys)
            found.append((terms.numbers[at[hits]], places[hits], np.full(len(hits), size)))
            places, keys = (own[self.is_word[places + size]] for own in (places, keys))
            keys = paired(keys, self.keys[places + size])
        return tuple(map(np.concatenate, zip(*found, strict=True)))  # type: ignore[return-value]

    def counts(self, terms: "TermKeys", nested: bool = True) -> Counted:
        """Of each text. Unless `nested`, a term does not count inside a longer one."""
        numbers, places, sizes = self.find(terms)
        if not nested:
            order = np.lexsort((-sizes, places))
            ends = (places + sizes)[order]
            kept = order[ends > np.maximum.accumulate(np.append(0, ends))[:-1]]
            numbers, places = numbers[kept], places[kept]
        return count_ids(numbers, self.owners[places], self.texts, len(terms))


class TermKeys(Vocabulary[str]):
    """Terms, ready to be found in `Units`."""

    def __init__(self, entries: Sequence[str] = ()) -> None:
        super().__init__(entries)
        cut = [units_of(term) or [""] for term in self.entries]
        lengths, flat = lengths_of(cut), keys_of(unit for own in cut for unit in own)
        keys = flat[firsts := lengths.cumsum() - lengths]
        for step in range(1, int(lengths.max(initial=0))):
            keys[lengths > step] = paired(keys[lengths > step], flat[firsts[lengths > step] + step])
        self.numbers = np.append(keys, 0).argsort()  # with one more, so that it is never empty
        self.keys = np.append(keys, 0)[self.numbers]


def _kind(unit: str) -> int:
    """0 for a mark, 1 for a word, 2 for a character; and 4 more at a term's edge."""
    return (1 + is_unspaced(unit) + 4 * is_edge_word(unit)) if unit[0].isalnum() else 0
