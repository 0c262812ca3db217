"""Topics as the non-negative factors of the papers' repeated strings, weighted by tf-idf."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.errors import HanlexError
from hanlex.models.layers.factorisation import factorise
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import require_between
from hanlex.models.tasks.topics.topic_model import Topics
from hanlex.text.term_strings import TermKeys, Units

_FULL_CORPUS = 1000  # for fewer papers, `least_papers` shrinks in proportion
_MOST_PAPERS = 0.3  # a term in a greater share of them tells no topic
_VARIETY = 0.65  # the least entropy of a term's neighbours, as a share of the most that the rarest term could have
_NAMING_TERMS = 10
_LEAST_NAMING_WEIGHT = 0.01


@dataclass
class FactorSettings:
    """Topics.

    Args:
        topics: How many. By default the root of the number of papers.
        least_papers: A term must be in so many.
        passes: Of alternating least squares.
        relevance: A paper belongs to a topic if it scores this share of the topic's best paper.
    """

    topics: int | None
    least_papers: int
    passes: int
    relevance: float

    def __post_init__(self) -> None:
        require_between(self, 1, 5000, "topics", "passes")
        require_between(self, 2, 10**9, "least_papers")
        require_between(self, 0.01, 1, "relevance")


class FactorTopics(Topics):
    Settings = FactorSettings
    settings: FactorSettings
    idf: Tensor  # [terms]

    def __init__(self, settings: FactorSettings) -> None:
        super().__init__(settings)
        self.register_buffer("idf", torch.empty(0))

    def vectors(self, units: Units) -> SparseRows:
        counts = self._counts(units)
        return counts.with_values((1 + counts.values.log()) * self.idf[counts.columns]).unit()

    def find_topics(self, units: Units) -> tuple[Tensor, list[list[int]]]:
        self.terms = TermKeys(list(self._terms(units)))
        if len(self.terms) < 2:
            raise HanlexError("The papers share too few terms. Give more papers, or lower --model.least_papers.")
        papers = self._counts(units).columns.bincount(minlength=len(self.terms))
        self.idf = ((1 + units.texts) / (1 + papers)).log() + 1
        vectors = self.vectors(units)
        count = self.settings.topics or round(math.sqrt(units.texts))
        filled = vectors.take(vectors.starts.diff().nonzero()[:, 0])
        profiles = functional.normalize(factorise(filled, len(self.terms), count, self.settings.passes)[1], dim=0)
        weights, terms = profiles.T.topk(min(_NAMING_TERMS, len(self.terms)))
        is_named = weights >= _LEAST_NAMING_WEIGHT * weights[:, :1]
        return profiles, [topic_terms[kept].tolist() for topic_terms, kept in zip(terms, is_named, strict=True)]

    def _counts(self, units: Units) -> SparseRows:
        """A term's parts always come with it, so they would fill its topic's name."""
        return SparseRows.of(units.counts(self.terms, nested=False), self.device)

    def _terms(self, units: Units) -> Iterator[str]:
        least = max(round(self.settings.least_papers * min(units.texts / _FULL_CORPUS, 1)), 2)
        most = max(_MOST_PAPERS * units.texts, 3 * least)
        for strings in units.repeats(least):
            papers = np.bincount(units.by_text(strings)[0])
            is_free = units.entropies(strings).min(0) >= _VARIETY * math.log(least)
            yield from (term for _, term in units.written(strings, (papers >= least) & (papers <= most) & is_free))
