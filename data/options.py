"""Cases that each have their own options to choose from, as arrays for a ranker."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from hanlex.data.key_index import MIXER, Integers, no_integers
from hanlex.data.vocabulary import lengths_of


class Options(NamedTuple):
    sizes: Integers  # [cases]
    measures: np.ndarray  # [options, measures] float32. The first is a score to start from, and the rest get weights
    feature_counts: Integers | None = None  # [options]
    features: Integers = no_integers()  # the 64-bit keys of each option in turn
    values: np.ndarray | None = None  # of the features; 1 if not given

    @classmethod
    def of(
        cls, sizes: Sequence[int], measures: Sequence[Sequence[float]], features: Sequence[Sequence[str]] = ()
    ) -> "Options":
        """`measures` and `features` have a row for each option."""
        arrays = np.array(sizes, dtype=np.int64), np.array(measures, dtype=np.float32)
        return cls(*arrays, lengths_of(features), keys_of(chain.from_iterable(features))) if features else cls(*arrays)


@lru_cache(maxsize=2**18)
def key_of(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest(), signed=True)


def keys_of(texts: Iterable[str]) -> Integers:
    return np.fromiter(map(key_of, texts), dtype=np.int64)


def paired(first: Integers, second: Integers | int) -> Integers:
    """A key for the two together, in this order."""
    return ((first ^ (first >> 29)) * MIXER + second) * MIXER
