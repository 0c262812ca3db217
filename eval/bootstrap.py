"""Confidence intervals by the paired bootstrap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hanlex.eval.scores import Scores

_RESAMPLES = 2000
_TAILS = (2.5, 97.5)


class Comparison(NamedTuple):
    """Of one model's main metric. The intervals are 95%; the difference is from the first model."""

    interval: tuple[float, float]
    difference: float
    difference_interval: tuple[float, float]


def paired_bootstrap(models: Sequence[Scores]) -> list[Comparison]:
    """All models are scored on the same resamples, so the items' difficulty cancels out of a difference."""
    items = len(models[0].counts)
    generator = np.random.default_rng(0)
    draws = (np.bincount(generator.integers(items, size=items), minlength=items) for _ in range(_RESAMPLES))
    resampled = np.array([[scores.main_metric(weights) for scores in models] for weights in draws])
    observed = [scores.main_metric(np.ones(items, dtype=np.int64)) for scores in models]
    return [
        Comparison(_interval(values), value - observed[0], _interval(values - resampled[:, 0]))
        for value, values in zip(observed, resampled.T, strict=True)
    ]


def _interval(values: np.ndarray) -> tuple[float, float]:
    low, high = np.percentile(values, _TAILS)
    return float(low), float(high)
