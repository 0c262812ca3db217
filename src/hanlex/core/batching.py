"""Batches of items of about the same size, so that little of a batch is padding."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")


class OnDemand(Sequence[Result]):
    """Each batch is made from its number whenever it is asked for, so they are never all in memory."""

    def __init__(self, count: int, make: Callable[[int], Result]) -> None:
        self._numbers, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, number: Any) -> Any:
        return self._make(self._numbers[number])


def batch_by_size(sizes: Sequence[int], budget: int, order: Sequence[int] | None = None) -> list[list[int]]:
    """Indices in batches whose padded size stays within `budget`. Items of one size keep the given `order`."""
    batches: list[list[int]] = []
    for index in sorted(range(len(sizes)) if order is None else order, key=sizes.__getitem__):
        if not batches or (len(batches[-1]) + 1) * sizes[index] > budget:
            batches.append([])
        batches[-1].append(index)
    return batches


def batch_in_order(sizes: Sequence[int], budget: int) -> list[slice]:
    """Runs of items whose sizes add up to about `budget`, for arrays that have no padding."""
    numbers = (np.cumsum(np.asarray(sizes, dtype=np.int64) + 1) - 1) // budget
    bounds = [*np.flatnonzero(np.diff(numbers, prepend=-1)).tolist(), len(sizes)]
    return [slice(*pair) for pair in pairwise(bounds)]


def batch_words(words: Sequence[str], symbols: int) -> list[list[str]]:
    return [[words[row] for row in rows] for rows in batch_by_size(list(map(len, words)), symbols)]


def read_distinct(
    words: Iterable[str], read: Callable[[list[str]], Iterable[Result]], symbols: int
) -> dict[str, Result]:
    """What `read` gives for each distinct word, in batches of so many symbols."""
    batches = batch_words(list(dict.fromkeys(words)), symbols)
    return {word: result for batch in batches for word, result in zip(batch, read(batch), strict=True)}
