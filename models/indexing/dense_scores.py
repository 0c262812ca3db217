"""Joining lexical scores with those of a sentence encoder, and re-ranking by a cross-encoder."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

_LOGIT_SCALE = 4  # so that float32 still tells very low logits apart
_LEAST_SPREAD = 0.01  # so that rounding is not enlarged where all documents score alike


class Encoders(Protocol):
    def encode(self, texts: Sequence[str], are_queries: bool) -> np.ndarray:
        """[texts, size] of unit length."""

    def rerank(self, query: str, texts: Sequence[str]) -> np.ndarray:
        """[texts] logits."""


def joined_scores(
    lexical: np.ndarray, cosines: np.ndarray, known: np.ndarray, weight: float, texts: Sequence[str]
) -> np.ndarray:
    """From 1 down to just over 0, since every document is somewhat near a query.

    `known` is the share of each query's terms that the index has. In a query of another language a stray number or name
    must not decide alone.
    """
    mixed = (1 - weight) * _standardised(lexical) * np.sqrt(known)[:, None] + weight * _standardised(cosines)
    scores = np.logaddexp(mixed, 0)
    has_words = np.array([any(map(str.isalnum, text)) for text in texts])
    return (scores * (has_words / scores.max(1))[:, None]).astype(np.float32)


def above_the_rest(logits: np.ndarray) -> np.ndarray:
    return 1 + 1 / (1 + np.exp(-logits / _LOGIT_SCALE))


def nearness(cosines: np.ndarray) -> np.ndarray:
    """From 0 for the average passage to 1 for the query itself. Encoders differ much in that average."""
    mean = cosines.mean(1, keepdims=True)
    return ((cosines - mean) / (1 - mean).clip(min=_LEAST_SPREAD)).clip(0, 1)


def _standardised(scores: np.ndarray) -> np.ndarray:
    return (scores - scores.mean(1, keepdims=True)) / scores.std(1, keepdims=True).clip(min=_LEAST_SPREAD)
