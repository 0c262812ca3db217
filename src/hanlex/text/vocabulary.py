"""Strings and other symbols to integer ids and back."""

from collections.abc import Hashable, Iterable, Sequence, Sized
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

UNKNOWN = -1
HASH_BASE = 6364136223846793005  # odd, for polynomial hashes modulo 2**64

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

    @cached_property
    def array(self) -> np.ndarray:
        """The entries, for picking many at once."""
        return np.fromiter(self.entries, dtype=object, count=len(self))

    def encode(self, sequences: Sequence[Sequence[Entry]]) -> NDArray[np.int64]:
        """[sequences, longest] ids, padded with `UNKNOWN`."""
        find = self.index.get
        ids = [find(entry, UNKNOWN) for sequence in sequences for entry in sequence]
        return pad(np.array(ids, dtype=np.int64), lengths_of(sequences))

    def encode_substrings(self: "Vocabulary[str]", words: Sequence[str], longest: int) -> NDArray[np.int64]:
        """[words, position, size - 1]: the id of the substring of each size that ends at each position."""
        lengths = lengths_of(words)
        codes = pad(code_points("".join(words)), lengths)
        known, ids = self._by_hash
        substring_ids = np.full((*codes.shape, longest), UNKNOWN)
        hashes = np.zeros_like(codes)
        for size in range(1, min(longest, codes.shape[1]) + 1):
            hashes = hashes[:, : codes.shape[1] - size + 1] * HASH_BASE + codes[:, size - 1 :] + 1
            place = known.searchsorted(hashes).clip(max=len(known) - 1)
            substring_ids[:, size - 1 :, size - 1] = np.where(known[place] == hashes, ids[place], UNKNOWN)
        substring_ids[codes == UNKNOWN] = UNKNOWN
        return substring_ids

    @cached_property
    def _by_hash(self: "Vocabulary[str]") -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        hashes, _ = polynomial_hashes(self.entries)
        ids = hashes.argsort()
        return hashes[ids], ids


def polynomial_hashes(texts: Sequence[str]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Hashes modulo 2**64, and shifts with which they join: hash(a + b) = hash(a) * shift(b) + hash(b)."""
    hashes = np.zeros(len(texts), dtype=np.int64)
    shifts = np.ones(len(texts), dtype=np.int64)
    for codes in pad(code_points("".join(texts)), lengths_of(texts)).T:
        factor = np.where(codes == UNKNOWN, 1, HASH_BASE)
        hashes = hashes * factor + codes + 1
        shifts = shifts * factor
    return hashes, shifts


def code_points(text: str) -> NDArray[np.int64]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype=np.uint32).astype(np.int64)


def lengths_of(sequences: Sequence[Sized]) -> NDArray[np.int64]:
    return np.fromiter(map(len, sequences), dtype=np.int64, count=len(sequences))


def pad(flat: NDArray[np.int64], lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """Cut `flat` into rows of these lengths, and fill each to the longest with `UNKNOWN`."""
    filled = np.arange(lengths.max(initial=0)) < lengths[:, None]
    padded = np.full(filled.shape + flat.shape[1:], UNKNOWN, dtype=np.int64)
    padded[filled] = flat
    return padded


def ranges(sizes: NDArray[np.int64] | Sequence[int]) -> NDArray[np.int64]:
    """0 to size - 1 for each size, end to end."""
    sizes = np.asarray(sizes, dtype=np.int64)
    return np.arange(sizes.sum()) - np.repeat(sizes.cumsum() - sizes, sizes)
