"""The character and word n-grams of many texts, as hashes computed on arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hanlex.core.batching import batch_in_order
from hanlex.text.characters import Kind, read_stream
from hanlex.text.key_index import MIXER, Integers, KeyIndex, no_integers
from hanlex.text.term_counts import Counted, count_ids
from hanlex.text.tokens import SubstringHashes

Orders = tuple[int, int]  # the longest n-grams of characters, and of words

_IN_A_WORD = np.isin(np.arange(16), [Kind.DIGIT, Kind.CAPITAL, Kind.LETTER, Kind.HANGUL, Kind.MARK])
_BATCH_CHARACTERS = 2**18


def _hashes(texts: Sequence[str], orders: Orders) -> Iterator[tuple[Integers, Integers]]:
    """For each order in turn: the hashes, and the text that each is in, or -1 if it spans two."""
    codes, kinds = read_stream(texts)
    owners = np.repeat(np.arange(len(texts)), np.diff(np.flatnonzero(codes == 0), prepend=-1))
    units = [(codes, owners)]
    if orders[1]:
        edges = np.flatnonzero(np.diff(_IN_A_WORD.take(kinds), prepend=False))
        starts = edges[::2]
        ends = edges[1::2]
        units.append((SubstringHashes(codes)(starts, ends), owners.take(starts)))
    for (values, unit_owners), order in zip(units, orders, strict=False):
        hashes = (values + 1) * MIXER
        for size in range(1, order + 1):
            if size > 1:
                hashes = (hashes[:-1] + values[size - 1 :]) * MIXER
            yield (
                hashes,
                np.where(unit_owners[size - 1 :] == unit_owners[: len(hashes)], unit_owners[size - 1 :], -1)
                if size > 1
                else unit_owners,
            )


@dataclass(frozen=True)
class GramIndex:
    keys: Integers = field(default_factory=no_integers)  # of each order in turn
    sizes: Integers = field(default_factory=no_integers)  # [orders]

    @classmethod
    def learn(cls, texts: Sequence[str], orders: Orders, least: int, most: int) -> "GramIndex":
        """The `most` commonest of those that `least` texts have."""
        seen: list[list[tuple[Integers, Integers]]] = [[] for _ in range(sum(orders))]
        for part in batch_in_order(list(map(len, texts)), _BATCH_CHARACTERS):
            for order_tallies, (hashes, owners) in zip(seen, _hashes(texts[part], orders), strict=True):
                keys, numbers = np.unique(hashes[owners >= 0], return_inverse=True)
                ids = count_ids(numbers, owners[owners >= 0], len(texts[part]), len(keys)).ids
                order_tallies.append((keys, np.bincount(ids, minlength=len(keys))))
        tallies = []
        for order_tallies in seen:
            keys, numbers = np.unique(np.concatenate([keys for keys, _ in order_tallies]), return_inverse=True)
            tallies.append((keys, np.bincount(numbers, np.concatenate([counts for _, counts in order_tallies]))))
        counts = np.sort(np.concatenate([counts for _, counts in tallies]))[::-1]
        least = max(min(least, counts[0]), counts[most] + 1 if len(counts) > most else 0)
        kept = [keys[counts >= least] for keys, counts in tallies]
        return cls(np.concatenate(kept), np.array(list(map(len, kept))))

    def count(self, texts: Sequence[str], orders: Orders) -> Counted:
        ids = []
        owners = []
        for (hashes, gram_owners), index, first in zip(
            _hashes(texts, orders), self._indexes, self._firsts, strict=True
        ):
            numbers = index.find(hashes)
            known = np.flatnonzero((numbers < len(index)) & (gram_owners >= 0))
            ids.append(numbers.take(known) + first)
            owners.append(gram_owners.take(known))
        return count_ids(np.concatenate(ids), np.concatenate(owners), len(texts), len(self.keys))

    @cached_property
    def _firsts(self) -> list[int]:
        return (self.sizes.cumsum() - self.sizes).tolist()

    @cached_property
    def _indexes(self) -> list[KeyIndex]:
        return list(map(KeyIndex, np.split(self.keys, self._firsts[1:])))
