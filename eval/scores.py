"""Scores as counts that add up over items, so that any resample of the items can be scored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.float64]


@dataclass(frozen=True)
class Scores:
    counts: Counts  # [items, counters]
    summarize: Callable[[Counts], dict[str, float]]  # from the counters' sums to metrics, the main one first
    details: dict[str, Any] = field(default_factory=dict)  # tables that `evaluate` adds to the metrics

    @property
    def metrics(self) -> dict[str, float]:
        return self.summarize(self.counts.sum(0))

    def main_metric(self, weights: NDArray[np.int64]) -> float:
        """With each item counted as often as `weights` says."""
        return next(iter(self.summarize(weights @ self.counts).values()))


Judge = Callable[[Sequence[Any], Sequence[Any]], Scores]  # from the records and their results


def item_by_item(
    count: Callable[[Any, Any], Sequence[float]], summarize: Callable[[Counts], dict[str, float]]
) -> Judge:
    def judge(records: Sequence[Any], results: Sequence[Any]) -> Scores:
        counts = [count(record, result) for record, result in zip(records, results, strict=True)]
        return Scores(np.array(counts, dtype=np.float64), summarize)

    return judge


def share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0
