"""Finding 64-bit hashes among many, in constant time for each."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

MIXER = np.uint64(0x9E3779B97F4A7C15).astype(np.int64)  # multiplying by it spreads any integers evenly

_CROWDED = -1  # a slot that several keys want
_EMPTY = 2**31
_SPARE_BITS, _FEWER_SPARE_BITS = 4, 2  # a table has two to this power as many slots as keys, or more
_SMALL = 2**13


def no_integers() -> Integers:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class KeyIndex:
    keys: Integers = field(default_factory=no_integers)  # distinct

    def __len__(self) -> int:
        return len(self.keys)

    def find(self, queries: Integers) -> Integers:
        """Each query's position, or `len(self)` if it is not there. One in 2**32 absent ones may be mistaken."""
        return self._find(queries, 0)

    def _find(self, queries: Integers, level: int) -> Integers:
        table, shift = self._tables[level]
        entries = table.take(queries >> shift)  # a negative slot counts from the end
        crowded = np.flatnonzero(entries == _CROWDED)
        # An entry is a key's low half, then its position. So only the key itself leaves a small number here.
        entries ^= queries << 32
        np.minimum(entries.view(np.uint64), len(self), out=entries.view(np.uint64))
        if len(crowded):
            entries[crowded] = self._find(_remixed(queries.take(crowded)), level + 1)
        return entries

    @cached_property
    def _tables(self) -> list[tuple[Integers, int]]:
        """Keys that share a slot go on to the next table, which is roomier."""
        tables: list[tuple[Integers, int]] = []
        keys = self.keys
        positions = np.arange(len(self))
        while len(keys) or not tables:
            spare_bits = _SPARE_BITS if tables or len(keys) < _SMALL else _FEWER_SPARE_BITS
            bits = len(keys).bit_length() + spare_bits + 2 * bool(tables)
            table = np.full(2**bits, _EMPTY)
            slots = keys >> (64 - bits)
            table[slots] = entries = keys << 32 | positions
            table[slots[table[slots] != entries]] = _CROWDED
            is_crowded = table[slots] == _CROWDED
            keys = _remixed(keys[is_crowded])
            positions = positions[is_crowded]
            tables.append((table, 64 - bits))
        return tables


@dataclass(frozen=True)
class SortedKeys:
    """As `KeyIndex`, for rising keys. It is slower, and takes a tenth of the memory or less."""

    keys: Integers = field(default_factory=no_integers)

    def __len__(self) -> int:
        return len(self.keys)

    def find(self, queries: Integers) -> Integers:
        """Each query's position, or `len(self)` if it is not there."""
        if not len(self):
            return np.zeros_like(queries)
        starts, shift = self._buckets
        positions = starts.take((queries >> shift) + len(starts) // 2).astype(np.int64)
        behind = np.flatnonzero(self.keys.take(positions, mode="clip") < queries)
        while len(behind):
            ahead = positions[behind] + 1
            positions[behind] = ahead
            behind = behind[(self.keys.take(ahead, mode="clip") < queries[behind]) & (ahead < len(self))]
        positions[self.keys.take(positions, mode="clip") != queries] = len(self)
        return positions

    @cached_property
    def _buckets(self) -> tuple[NDArray[np.int32], int]:
        """Where the keys with each value of the top bits start. Hashes are spread evenly, so few share them."""
        bits = max(len(self).bit_length() - 2, 1)
        starts = np.empty(2**bits, np.int32)
        for first in range(0, len(starts), _SMALL):
            tops = np.arange(first, min(first + _SMALL, len(starts))) - len(starts) // 2
            starts[first : first + _SMALL] = self.keys.searchsorted(tops << (64 - bits))
        return starts, 64 - bits


def _remixed(keys: Integers) -> Integers:
    """One to one."""
    return (keys ^ (keys.view(np.uint64) >> 32).view(np.int64)) * MIXER


@lru_cache(maxsize=2**18)
def key_of(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest(), signed=True)


def keys_of(texts: Iterable[str]) -> Integers:
    return np.fromiter(map(key_of, texts), dtype=np.int64)


def paired(first: Integers, second: Integers | int) -> Integers:
    """A key for the two together, in this order."""
    return ((first ^ (first >> 29)) * MIXER + second) * MIXER
