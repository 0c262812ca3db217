"""Ryu and Choi's measures of how specific a term is, and of how similar two terms are."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.terminology.corpus_method import CorpusMethod, entropies, harmonic_mean, inverted
from hanlex.models.terminology.term_corpus import stems_of
from hanlex.text.key_index import keys_of

Specificity = Literal["adj", "varg", "coldoc", "in", "in/adj"]
Similarity = Literal["coldoc", "csm", "varg", "in", "in/varg"]

ROWS_AT_ONCE = 256


def products(rows: SparseRows) -> Callable[[Tensor], Tensor]:
    """From some rows' numbers to their inner products with all."""
    with rows.values.device:
        index = InvertedIndex()
    index.hold(rows, int(rows.columns.max()) + 1 if len(rows.columns) else 1)
    return lambda chosen: index(rows.take(chosen))


def _either(first: Tensor, second: Tensor) -> Tensor:
    """Their harmonic mean; or the one that has a value."""
    return torch.where(first > 0, torch.where(second > 0, harmonic_mean(first, second), first), second)


class TermMeasures:
    """Sections 2 and 3. A specificity is NaN, and a similarity 0, where there is none."""

    def __init__(self, method: CorpusMethod, terms: Sequence[str]) -> None:
        uses = method.corpus.value.uses(terms)
        self.stems = list(map(stems_of, terms))
        owners = np.repeat(np.arange(len(terms)), list(map(len, self.stems)))
        inside = np.stack([owners, keys_of(stem for stems in self.stems for stem in stems)], 1)
        counts, self.adjectives, verbs, words = (
            method.counted(rows, len(terms)) for rows in (uses.documents, uses.adjectives, uses.verbs, inside)
        )
        self.counts = counts.sums(counts.values)
        self.documents = counts.binary()
        self.words = words
        of_verb = verbs.values.new_zeros(len(verbs.values)).index_add_(0, verbs.columns, verbs.values)
        self.verbs = verbs.with_values(verbs.values / of_verb[verbs.columns])  # P(t|v)
        self.all = torch.arange(len(terms), device=method.device)
        self.frequencies = self.documents.starts.diff()

    def specificity(self, name: Specificity) -> Tensor:
        if name == "in/adj":
            return _either(self.specificity("in"), self.specificity("adj"))
        if name in ("adj", "varg"):  # equations 2 and 3
            rows = self.adjectives if name == "adj" else self.verbs
            totals = rows.each(self.counts) if name == "adj" else torch.ones_like(rows.values)
            return inverted(entropies(rows, totals), rows.starts.diff() > 0)
        if name == "coldoc":  # equation 6
            parts = (
                (self.cooccurrence(rows) > 0, self.frequencies > self.frequencies[rows, None])
                for rows in self.all.split(ROWS_AT_ONCE)
            )
            return torch.cat(
                [(meets & subsumes).sum(1) / (meets.sum(1) - 1).where(meets.any(1), 0) for meets, subsumes in parts]
            )
        weights = self.words.each(self.counts + 1)  # equation 7, where P(t, w) / P(t) P(w) is 1 / P(w)
        totals = weights.new_zeros(len(weights)).index_add_(0, self.words.columns, weights)
        sums = self.words.sums(((self.counts + 1).sum() / totals[self.words.columns]).log() + 1e-3)
        return sums / sums.max()

    def similarity(self, name: Similarity, rows: Tensor) -> Tensor:
        """[rows, terms]."""
        if name == "in/varg":
            return _either(self.similarity("in", rows), self.similarity("varg", rows))
        if name == "varg":  # equation 9
            return self._verb_cosines(rows)
        if name == "csm":
            return torch.maximum(*self.complementary(rows))
        if name == "coldoc":
            shared, sizes = self.cooccurrence(rows), self.frequencies
        else:
            shared, sizes = self._common_words(rows), self.words.starts.diff()
        return 2 * shared / (sizes[rows, None] + sizes).clamp(min=1)  # equations 8 and 10

    def complementary(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """The grey-scale CSM from 0 to 1: how far each term's adjectives take in the row's, and the other way round."""
        grey = self._grey
        width = len(self.adjectives.columns.unique()) + 1
        sums = grey.sums(grey.values)
        squares = grey.sums(grey.values.square())
        excess = (width * self._grey_products(rows) - sums[rows, None] * sums).clamp(min=0)
        spreads = (width * squares - sums**2).clamp(min=1e-9)
        return (excess / spreads[rows, None]).clamp(max=1), (excess / spreads).clamp(max=1)

    @cached_property
    def _grey(self) -> SparseRows:
        return self.adjectives.with_values(self.adjectives.values / (self.adjectives.values + 1))

    @cached_property
    def cooccurrence(self) -> Callable[[Tensor], Tensor]:
        return products(self.documents)

    @cached_property
    def common_verbs(self) -> Callable[[Tensor], Tensor]:
        return products(self.verbs.binary())

    @cached_property
    def _grey_products(self) -> Callable[[Tensor], Tensor]:
        return products(self._grey)

    @cached_property
    def _verb_cosines(self) -> Callable[[Tensor], Tensor]:
        return products(self.verbs.unit())

    @cached_property
    def _common_words(self) -> Callable[[Tensor], Tensor]:
        return products(self.words.binary())
