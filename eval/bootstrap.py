"""Confidence intervals by the paired bootstrap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hanlex.eval.scores import Scores

_RESAMPLES = 2000
_TAILS = (2.5, 97.5)


class Comparison(NamedTuple):
    """Of one model on one metric. The intervals are 95%; the difference is from the first model."""

    interval: tuple[float, float]
    difference: float
    difference_interval: tuple[float, float]


def paired_bootstrap(models: Sequence[Scores]) -> dict[str, list[Comparison]]:
    """By metric. All models are scored on the same resamples, so the items' difficulty cancels out of a difference."""
    resampled = np.stack([resampled_metrics(scores) for scores in models], 1)
    observed = [scores.metrics for scores in models]
    return {
        name: [
            Comparison(interval_of(values), score[name] - observed[0][name], interval_of(values - by_model[0]))
            for score, values in zip(observed, by_model, strict=True)
        ]
        for name, by_model in zip(observed[0], resampled.T, strict=True)
    }


def resampled_metrics(scores: Scores) -> np.ndarray:
    """[resamples, metrics]. The draws depend only on the number of items, so those of two models are paired."""
    items = len(scores.counts)
    generator = np.random.default_rng(0)
    draws = (np.bincount(generator.integers(items, size=items), minlength=items) for _ in range(_RESAMPLES))
    return np.array([list(scores.summarize(weights @ scores.counts).values()) for weights in draws])


def with_interval(value: float, interval: Sequence[float], signed: bool = False) -> str:
    middle, low, high = (f"{number:{'+' * signed}.4f}" for number in (value, *interval))
    return f"{middle} [{low}, {high}]"


def interval_of(values: np.ndarray) -> tuple[float, float]:
    low, high = np.percentile(values, _TAILS)
    return float(low), float(high)
