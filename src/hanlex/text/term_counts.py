"""How often each of many texts has each id, as the arrays of a sparse matrix."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import UNKNOWN, Vocabulary, lengths_of


class Counted(NamedTuple):
    starts: Integers  # [texts + 1]
    ids: Integers  # in order within each text
    counts: np.ndarray  # float32


def runs_of(values: np.ndarray) -> tuple[Integers, Integers]:
    """Where each run of equal values starts, and its length."""
    opens = np.ones(len(values) + 1, dtype=bool)
    np.not_equal(values[1:], values[:-1], out=opens[1:-1])
    bounds = np.flatnonzero(opens)
    return bounds[:-1], np.diff(bounds)


def count_ids(ids: Integers, owners: Integers, texts: int, width: int) -> Counted:
    """The ids are from 0 to below `width`."""
    bits = width.bit_length()
    kind: Any = np.int32 if (texts + 1) << bits < 2**31 else np.int64  # the narrower sorts twice as fast
    cells = (owners << bits | ids).astype(kind, copy=False)
    cells.sort()
    firsts, counts = runs_of(cells)
    cells = cells.take(firsts)
    starts = np.searchsorted(cells, (np.arange(texts + 1) << bits).astype(kind))
    return Counted(starts, (cells & (2**bits - 1)).astype(np.int64, copy=False), counts.astype(np.float32))


def term_ids(terms: Sequence[Sequence[str]], vocabulary: Vocabulary[str]) -> tuple[Integers, Integers]:
    """The ids of the known terms, end to end, and the text that each is from."""
    lengths = lengths_of(terms)
    looked_up = map(vocabulary.index.get, chain.from_iterable(terms), repeat(UNKNOWN))
    ids = np.fromiter(looked_up, dtype=np.int64, count=lengths.sum())
    return ids[ids >= 0], np.repeat(np.arange(len(terms)), lengths)[ids >= 0]


def count_terms(terms: Sequence[Sequence[str]], vocabulary: Vocabulary[str]) -> Counted:
    return count_ids(*term_ids(terms, vocabulary), len(terms), len(vocabulary))
