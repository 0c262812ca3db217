"""Scores as counts that add up over items, so that any resample of the items can be scored."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.float64]


@dataclass(frozen=True)
class Scores:
    counts: Counts  # [items, counters]
    summarize: Callable[[Counts], dict[str, float]]  # from the counters' sums to metrics, the main one first

    @property
    def metrics(self) -> dict[str, float]:
        return self.summarize(self.counts.sum(0))

    def main_metric(self, weights: NDArray[np.int64]) -> float:
        """With each item counted as often as `weights` says."""
        return next(iter(self.summarize(weights @ self.counts).values()))


def share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0
