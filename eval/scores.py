"""Scores as counts that add up over items, so that any resample of the items can be scored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.float64]


@dataclass(frozen=True)
class Scores:
    counts: Counts  # [items, counters]
    summarize: Callable[[Counts], dict[str, float]]  # from the counters' sums to metrics, the main one first
    details: dict[str, Any] = field(default_factory=dict)  # tables that `evaluate` adds to the metrics
    records: Sequence[Any] = ()  # for each row of `counts`, what was expected
    results: Sequence[Any] = ()  # and what was found
    credits: Counts | None = None  # from 0 to 1, where the main metric of one item alone means nothing

    @property
    def metrics(self) -> dict[str, float]:
        return self.summarize(self.counts.sum(0))

    @property
    def by_item(self) -> Counts:
        """The main metric of each alone. One with nothing to count, such as a non-word that is turned down, has 1."""
        if self.credits is not None:
            return self.credits
        return np.array([next(iter(self.summarize(row).values())) if row.any() else 1.0 for row in self.counts])


Judge = Callable[[Sequence[Any], Sequence[Any]], Scores]  # from the records and their results


def item_by_item(
    count: Callable[[Any, Any], Sequence[float] | Counts], summarize: Callable[[Counts], dict[str, float]]
) -> Judge:
    def judge(records: Sequence[Any], results: Sequence[Any]) -> Scores:
        counts = [count(record, result) for record, result in zip(records, results, strict=True)]
        return Scores(np.array(counts, dtype=np.float64), summarize)

    return judge


def means(count: Callable[[Any, Any], Sequence[float]], *names: str) -> Judge:
    """For metrics that are each the mean of one of an item's counts."""
    return item_by_item(lambda record, result: [*count(record, result), 1.0], partial(shares_of_last, names))


def shares_of_last(names: Sequence[str], sums: Counts) -> dict[str, float]:
    return {name: share(total, sums[-1]) for name, total in zip(names, sums[:-1], strict=True)}


def share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0


def f_measure(precision: float, recall: float, beta: float = 1.0) -> float:
    return share((beta**2 + 1) * precision * recall, beta**2 * precision + recall)


def f1_scores(precision: float, recall: float) -> dict[str, float]:
    return {"f1": f_measure(precision, recall), "precision": precision, "recall": recall}


def f1_of_counts(counts: Counts | Sequence[float]) -> dict[str, float]:
    """From the numbers of right, predicted and gold answers."""
    right, predicted, gold = counts
    return {
        "f1": share(2 * right, predicted + gold),
        "precision": share(right, predicted),
        "recall": share(right, gold),
    }


def ratios(*names: str) -> Callable[[Counts], dict[str, float]]:
    """For counters that are a numerator and a denominator for each metric in turn."""
    return lambda sums: {name: share(*pair) for name, pair in zip(names, sums.reshape(-1, 2), strict=True)}
