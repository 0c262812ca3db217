"""What a dictionary and a corpus say about a string, with the string itself left out of the dictionary."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hanlex.text.longest_match import cut_longest
from hanlex.text.repeats import Clauses, Repeat

_REACH = 40  # characters on each side, where a clause has no punctuation


class InContext(NamedTuple):
    """Shares of the sampled clauses."""

    ambiguous: float  # longest match from the left and from the right disagree
    aligned: float  # it starts and ends where words do


class Evidence:
    """`dictionary` gives each word's classes."""

    def __init__(self, dictionary: Mapping[str, str], clauses: Clauses, longest: int, sampled: int) -> None:
        self.dictionary, self.clauses, self.sampled = dictionary, clauses, sampled
        self._words: set[str] = set(dictionary)
        self._longest = longest
        self._contexts: dict[str, InContext] = {}
        self._cuts: dict[tuple[int, int], tuple[bool, set[int]]] = {}

    def parts(self, text: str) -> list[str]:
        """By longest match from the right, unless that from the left has the greater product of lengths."""
        return max(self._both_ways(text, text)[::-1], key=lambda words: math.prod(map(len, words)))

    def in_context(self, repeat: Repeat) -> InContext:
        if repeat.text not in self._contexts:
            self._contexts[repeat.text] = self._look_at_clauses(repeat)
        return self._contexts[repeat.text]

    def _look_at_clauses(self, repeat: Repeat) -> InContext:
        # Evenly spread, which is as good as at random, and repeatable.
        places = repeat.places[
            np.linspace(0, len(repeat.places) - 1, min(len(repeat.places), self.sampled)).astype(int)
        ]
        numbers = self.clauses.numbers[places]
        size = len(repeat.text)
        firsts = np.maximum(self.clauses.bounds[numbers], places - _REACH).tolist()
        stops = np.minimum(self.clauses.bounds[numbers + 1], places + size + _REACH).tolist()
        cuts = {} if repeat.text in self.dictionary else self._cuts
        ambiguous = aligned = 0
        for place, first, stop in zip(places.tolist(), firsts, stops, strict=True):
            if (first, stop) not in cuts:
                forward, backward = self._both_ways(self.clauses.text[first:stop], repeat.text)
                cuts[first, stop] = forward != backward, set(accumulate(map(len, backward), initial=first))
            differs, bounds = cuts[first, stop]
            ambiguous = ambiguous + differs
            aligned = aligned + (place in bounds and place + size in bounds)
        return InContext(ambiguous / len(places), aligned / len(places))

    @cached_property
    def character_counts(self) -> Mapping[str, int]:
        return Counter(self.clauses.text)

    def _both_ways(self, text: str, left_out: str) -> tuple[list[str], list[str]]:
        is_listed = left_out in self._words
        self._words.discard(left_out)
        cuts = (
            cut_longest(text, self._words, self._longest),
            cut_longest(text, self._words, self._longest, backward=True),
        )
        if is_listed:
            self._words.add(left_out)
        return cuts
