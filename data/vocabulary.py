"""Strings and other symbols to integer ids and back."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

UNKNOWN = -1

Entry = TypeVar("Entry", bound=Hashable)


class Vocabulary(Generic[Entry]):
    """Numbers its entries from 0, in the order given. Anything else is `UNKNOWN`."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries = list(dict.fromkeys(entries))
        self.index = {entry: number for number, entry in enumerate(self.entries)}

    def __len__(self) -> int:
        return len(self.entries)

    def __contains__(self, entry: Entry) -> bool:
        return entry in self.index

    def encode(self, sequences: Sequence[Sequence[Entry]]) -> NDArray[np.int64]:
        """[sequences, longest] ids, padded with `UNKNOWN`."""
        find = self.index.get
        ids = [find(entry, UNKNOWN) for sequence in sequences for entry in sequence]
        return pad(np.array(ids, dtype=np.int64), lengths_of(sequences))

    def encode_substrings(self: "Vocabulary[str]", words: Sequence[str], longest: int) -> NDArray[np.int64]:
        """[words, position, size - 1]: the id of the substring of each size that ends at each position."""
        find, lengths = self.index.get, lengths_of(words)
        by_size = [
            [
                find(word[end - size : end], UNKNOWN) if end >= size else UNKNOWN
                for word in words
                for end in range(1, len(word) + 1)
            ]
            for size in range(1, longest + 1)
        ]
        return pad(np.array(by_size, dtype=np.int64).T, lengths)


def lengths_of(sequences: Sequence[Sequence[object]]) -> NDArray[np.int64]:
    return np.fromiter(map(len, sequences), dtype=np.int64, count=len(sequences))


def pad(flat: NDArray[np.int64], lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """Cut `flat` into rows of these lengths, and fill each to the longest with `UNKNOWN`."""
    filled = np.arange(lengths.max(initial=0)) < lengths[:, None]
    padded = np.full(filled.shape + flat.shape[1:], UNKNOWN, dtype=np.int64)
    padded[filled] = flat
    return padded
