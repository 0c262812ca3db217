"""Choosing among the translations of a query's words, by how they go together in the documents."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hanlex.models.retrieval.query_words import Dictionary, Word

Shares = dict[int, float]  # by term

WINDOW = 6  # terms, within which two stand together

_WORDS_AT_ONCE = 64  # that have a say in each other's translation


class TermStatistics(NamedTuple):
    frequencies: np.ndarray  # [terms] in how many documents
    information: Callable[[np.ndarray], np.ndarray]  # the pointwise mutual information of each two of these terms


def translations(
    text: str, dictionary: Dictionary, mode: str, statistics: TermStatistics
) -> Iterator[tuple[Word, Shares]]:
    words = dictionary.translate(text, mode == "weighted")
    for first in range(0, len(words), _WORDS_AT_ONCE):
        part = words[first : first + _WORDS_AT_ONCE]
        yield from zip(part, _choose(part, mode, statistics), strict=True)


def _choose(words: Sequence[Word], mode: str, statistics: TermStatistics) -> list[Shares]:
    if mode == "all":
        return [{term: 1.0 for translation in word.translations for term in translation.terms} for word in words]
    fits = iter(_fits(words, statistics).tolist())
    chosen = []
    for word in words:
        fit = [next(fits) for _ in word.translations]
        sizes = [int(statistics.frequencies[list(translation.terms)].min()) for translation in word.translations]
        if mode == "one":
            best = max(range(len(fit)), key=lambda number: (round(fit[number], 4), sizes[number]))
            chosen.append(dict.fromkeys(word.translations[best].terms, 1.0))
        else:
            chosen.append(_weighted(word, fit, sizes))
    return chosen


def _fits(words: Sequence[Word], statistics: TermStatistics) -> np.ndarray:
    """[translations]: the sum, over the other words, of the highest mutual information with any of their terms."""
    options = [(number, translation) for number, word in enumerate(words) for translation in word.translations]
    entries = [(number, option, term) for option, (number, own) in enumerate(options) for term in own.terms]
    owners, of_option, terms = np.array(entries).T.copy()
    information = statistics.information(terms).clip(min=0)
    information[(owners[:, None] == owners) | (terms[:, None] == terms)] = 0
    by_word = np.maximum.reduceat(information, owners.searchsorted(np.arange(len(words))), 1)
    return np.bincount(of_option, by_word.sum(1)) / np.bincount(of_option)


def _weighted(word: Word, fits: Sequence[float], sizes: Sequence[int]) -> Shares:
    """A translation weighs more if it is common in the documents, fits the other words, and is listed early."""
    weights = [(1 + fit) * math.sqrt(size / rank) for rank, (fit, size) in enumerate(zip(fits, sizes, strict=True), 1)]
    total = math.sqrt(sum(weights) * max(weights))
    shares: Shares = defaultdict(float)
    for translation, weight in zip(word.translations, weights, strict=True):
        for term in translation.terms:
            shares[term] += translation.trust * weight / total / len(translation.terms)
    return shares
