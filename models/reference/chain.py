"""Reference implementation of `layers.chain`, which enumerates."""

import math
from collections.abc import Callable, Sequence
from itertools import product


def path_scores(
    scores: Sequence[Sequence[float]], transition: Callable[[int, int, int], float]
) -> dict[tuple[int, ...], float]:
    """Every path through [tokens, labels]. `transition` is given a token's place, the label before, and its own."""
    return {
        path: sum(scores[place][label] for place, label in enumerate(path))
        + sum(transition(place, path[place - 1], path[place]) for place in range(1, len(path)))
        for path in product(range(len(scores[0])), repeat=len(scores))
    }


def path_probabilities(scores: dict[tuple[int, ...], float]) -> dict[tuple[int, ...], float]:
    top = max(scores.values())
    total = sum(math.exp(score - top) for score in scores.values())
    return {path: math.exp(score - top) / total for path, score in scores.items()}
