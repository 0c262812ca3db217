"""The strings that documents repeat, with no analyzer: runs of words, or of Han and Hangul characters."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hanlex.text.frequent_substrings import frequent_substrings
from hanlex.text.index_terms import UNSPACED, folded, is_unspaced, stop_words
from hanlex.text.key_index import Integers, keys_of, paired
from hanlex.text.term_counts import Counted, count_ids
from hanlex.text.vocabulary import Vocabulary, lengths_of

LONGEST = 10  # units

_CHARACTER = f"[{UNSPACED}]"
_SPACED_WORD = f"[^\\W_{UNSPACED}]+"
_PUNCTUATION = "[^\\s-]"  # a hyphen joins words as a space does
_SPACE_BETWEEN_CHARACTERS = f"(?<={_CHARACTER}) (?={_CHARACTER})"
_UNIT = re.compile(f"{_CHARACTER}|{_SPACED_WORD}|{_PUNCTUATION}|\n|{_SPACE_BETWEEN_CHARACTERS}")

# The bits of a unit's kind. Punctuation has none.
_IS_SPACED, _IS_UNSPACED, _IS_EDGE_WORD = 1, 2, 4


def units_of(text: str) -> list[str]:
    return _UNIT.findall(folded(text))


def joined_units(units: Sequence[str]) -> str:
    return "".join(
        unit if position == 0 or is_unspaced(unit) or is_unspaced(units[position - 1]) else f" {unit}"
        for position, unit in enumerate(units)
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
    """Texts end to end. No string spans punctuation, a change of script or two texts."""

    def __init__(self, texts: Sequence[str]) -> None:
        unit_lists = [[*units_of(text), "\n"] for text in texts]
        self.units = [unit for units in unit_lists for unit in units]
        self.texts = len(texts)
        self.owners = np.repeat(np.arange(len(texts)), lengths_of(unit_lists))
        self.keys = keys_of(self.units)
        kinds = np.fromiter(map(cache(_kind), self.units), dtype=np.int64, count=len(self.units))
        scripts = kinds & (_IS_SPACED | _IS_UNSPACED)
        self.is_word = kinds > 0
        self.is_edge = kinds & _IS_EDGE_WORD > 0
        self.is_unspaced = scripts == _IS_UNSPACED
        self.joins = np.append(self.is_word[:-1] & (scripts[:-1] == scripts[1:]), False)  # with the next

    def text(self, place: int, size: int) -> str:
        return joined_units(self.units[place : place + size])

    def repeats(self, least: int) -> Iterator[Strings]:
        """The strings that occur `least` times and may be terms, for each length that has any."""

        def extend(keys: Integers, _: Integers, following: Integers) -> Integers:
            return paired(keys, self.keys[following])

        firsts = np.flatnonzero(self.is_word)
        sizes = range(1, LONGEST + 1)
        for size, places, groups in frequent_substrings(firsts, self.keys[firsts], self.joins, extend, least, sizes):
            has_edge_word = self.is_edge[places] | self.is_edge[places + size - 1]
            is_one_character = self.is_unspaced[places] & (size == 1)
            is_term = ~(has_edge_word | is_one_character)
            if is_term.any():
                yield Strings(size, places[is_term], np.unique(groups[is_term], return_inverse=True)[1])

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
        sides = []
        for near, joins in (
            (strings.places - 1, strings.places - 1),
            (strings.places + strings.size, strings.places + strings.size - 1),
        ):
            neighbours = np.where(self.joins[joins], self.keys[near], strings.places)
            _, pairs, counts = np.unique(paired(strings.groups, neighbours), return_inverse=True, return_counts=True)
            totals = np.bincount(strings.groups)
            sides.append(np.bincount(strings.groups, np.log(totals[strings.groups] / counts[pairs])) / totals)
        return np.stack(sides)

    def find(self, terms: "TermKeys") -> tuple[Integers, Integers, Integers]:
        """Every occurrence: its term, its place and its length."""
        places = np.flatnonzero(self.is_word)
        occurrences = []
        keys = self.keys[places]
        for size in range(1, LONGEST + 1):
            rows = terms.keys.searchsorted(keys).clip(max=len(terms.keys) - 1)
            hits = np.flatnonzero(terms.keys[rows] == keys)
            occurrences.append((terms.numbers[rows[hits]], places[hits], np.full(len(hits), size)))
            goes_on = self.is_word[places + size]
            places = places[goes_on]
            keys = paired(keys[goes_on], self.keys[places + size])
        numbers, places, sizes = map(np.concatenate, zip(*occurrences, strict=True))
        return numbers, places, sizes

    def counts(self, terms: "TermKeys", nested: bool = True) -> Counted:
        """Of each text. Unless `nested`, a term does not count inside a longer one."""
        numbers, places, sizes = self.find(terms)
        if not nested:
            order = np.lexsort((-sizes, places))
            ends = (places + sizes)[order]
            kept = order[ends > np.maximum.accumulate(np.append(0, ends))[:-1]]
            numbers = numbers[kept]
            places = places[kept]
        return count_ids(numbers, self.owners[places], self.texts, len(terms))


class TermKeys(Vocabulary[str]):
    """Terms, ready to be found in `Units`."""

    def __init__(self, entries: Sequence[str] = ()) -> None:
        super().__init__(entries)
        unit_lists = [units_of(term) or [""] for term in self.entries]
        lengths = lengths_of(unit_lists)
        flat = keys_of(unit for units in unit_lists for unit in units)
        firsts = lengths.cumsum() - lengths
        keys = flat[firsts]
        for step in range(1, int(lengths.max(initial=0))):
            keys[lengths > step] = paired(keys[lengths > step], flat[firsts[lengths > step] + step])
        self.numbers = np.append(keys, 0).argsort()  # with one more, so that it is never empty
        self.keys = np.append(keys, 0)[self.numbers]


def _kind(unit: str) -> int:
    if not unit[0].isalnum():
        return 0
    script = _IS_UNSPACED if is_unspaced(unit) else _IS_SPACED
    return script | _IS_EDGE_WORD if is_edge_word(unit) else script
