"""Lists of words and phrases, found in tokens on arrays. Case, width, script of Han and spaces play no part."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hanlex.text.key_index import Integers, KeyIndex, no_integers
from hanlex.text.tokens import Tokens, character_tokens
from hanlex.text.vocabulary import ranges

PREFIX = -1  # the value of a key that only starts an entry
LONGEST_ENTRY = 64  # characters


class Matches(NamedTuple):
    """Shorter ones first."""

    firsts: Integers  # tokens
    sizes: Integers
    values: Integers

    def where(self, chosen: np.ndarray) -> "Matches":
        return Matches(*(part[chosen] for part in self))


@dataclass(frozen=True)
class Phrases:
    keys: Integers = field(default_factory=no_integers)  # sorted hashes of the entries and their prefixes
    values: Integers = field(default_factory=no_integers)

    @classmethod
    def of_texts(cls, texts: Sequence[str], values: Integers) -> "Phrases":
        tokens = character_tokens(texts)
        return cls.of_tokens(tokens, tokens.firsts[:-1], tokens.firsts[1:], values)

    @classmethod
    def of_tokens(cls, tokens: Tokens, firsts: Integers, stops: Integers, values: Integers) -> "Phrases":
        """Of two equal entries the first gives the value, which must not be negative."""
        starts = tokens.bounds[firsts]
        ends = tokens.bounds[stops]
        usable = np.flatnonzero((starts < ends) & (ends - starts <= LONGEST_ENTRY))
        entries, chosen = np.unique(tokens.hashes(starts[usable], ends[usable]), return_index=True)
        chosen = usable[chosen]
        sizes = ends[chosen] - starts[chosen]
        from_start = np.repeat(starts[chosen], sizes)
        keys = np.unique(tokens.hashes(from_start, from_start + ranges(sizes) + 1))
        all_values = np.full(len(keys), PREFIX)
        all_values[keys.searchsorted(entries)] = values[chosen]
        return cls(keys, all_values)

    def matches(self, tokens: Tokens) -> Matches:
        """Every run of a sentence's tokens that spells an entry."""
        by_size = [Matches(no_integers(), no_integers(), no_integers())]
        firsts = np.arange(len(tokens) if len(self.keys) else 0)
        starts = tokens.bounds[firsts]
        while len(firsts) and (size := len(by_size)) <= LONGEST_ENTRY:
            places = self._index.find(tokens.hashes(starts, tokens.bounds.take(firsts + size)))
            known = np.flatnonzero(places < len(self.keys))
            firsts = firsts.take(known)
            starts = starts.take(known)
            values = self.values.take(places.take(known))
            whole = np.flatnonzero(values != PREFIX)
            by_size.append(Matches(firsts.take(whole), np.full(len(whole), size), values.take(whole)))
            going_on = np.flatnonzero(firsts + size < tokens.sentence_ends.take(firsts))
            firsts = firsts.take(going_on)
            starts = starts.take(going_on)
        return Matches(*map(np.concatenate, zip(*by_size, strict=True)))

    @cached_property
    def _index(self) -> KeyIndex:
        return KeyIndex(self.keys)


def longest_first(matches: Matches, tokens: int) -> Matches:
    """In order. Of two that overlap the longer is kept, and of two equally long the earlier."""
    taken = bytearray(tokens)
    kept = []
    order = np.lexsort((matches.firsts, -matches.sizes))
    for index, first, size in zip(order.tolist(), *(part[order].tolist() for part in matches[:2]), strict=True):
        if not (taken[first] or taken[first + size - 1]):
            taken[first : first + size] = b"\1" * size
            kept.append(index)
    chosen = np.array(kept, dtype=np.int64)
    return matches.where(chosen[matches.firsts[chosen].argsort()])
