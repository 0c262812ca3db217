"""Choosing a term's parent by a ranker: from its spelling, WordNet, a corpus, and the terms that are like it.

The training taxonomy teaches it, each term as if it were new. With no links to learn from, and for the terms of
another field, it keeps the formula that it starts from.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, ClassVar

import numpy as np
import torch

from hanlex.data.records.term_links import Link
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.tables import best_first
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.taxonomy.field_overlap import field_overlap
from hanlex.models.tasks.taxonomy.forest_options import FOREST_MEASURES, NO_PARENT, ForestOptions
from hanlex.models.tasks.taxonomy.hypernyms import PARENT_FEATURES
from hanlex.models.tasks.taxonomy.parent_options import MEASURES, ParentOptions
from hanlex.models.tasks.taxonomy.taxonomist import Choice, Taxonomist, TaxonomySettings

_OFFERED = 5
_MOST_EXAMPLES = 4000


@dataclass
class RankerSettings(TaxonomySettings):
    """The ranker.

    Args:
        hidden: The size of its layer over the measures.
        variance: Of the Gaussian prior on the pairs of a word and a parent.
        iterations: Of L-BFGS.
        threshold: The least score of a link. A term that has none becomes a root.
    """

    hidden: int
    variance: float
    iterations: int
    threshold: float = 0.0

    def __post_init__(self) -> None:
        require_between(self, 0, 1000, "hidden")
        require_between(self, 1e-6, 1e6, "variance", "iterations")
        require_between(self, 0, 1, "threshold")


@dataclass
class LearnedSettings(RankerSettings):
    """Roots.

    Args:
        forest: Weigh each parent against having none, and trust the training only for terms of its own field.
    """

    forest: bool = False


class LearnedTaxonomy(Taxonomist):
    Settings: ClassVar[type] = LearnedSettings
    adjustable = ("extend", "threshold")

    def __init__(self, settings: RankerSettings) -> None:
        super().__init__(settings)
        self.extender, self.builder = (Ranker(self.measure_count, settings.variance, settings.hidden) for _ in range(2))

    @property
    def is_forest(self) -> bool:
        return self.settings.forest

    @property
    def measure_count(self) -> int:
        return FOREST_MEASURES if self.is_forest else MEASURES

    def options(self, terms: Sequence[str]) -> ParentOptions:
        return (ForestOptions if self.is_forest else ParentOptions)(self, terms)

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        yield from super().stages(train, dev, unlabelled)
        if not (terms := self.taxonomy_terms()):
            return
        edges = self._numbered(terms)
        options = self.options(terms)
        children = np.arange(len(terms)) if self.is_forest else np.unique(edges[:, 0])
        for name, ranker, visible in (("extending", self.extender, edges), ("building", self.builder, edges[:0])):
            if parts := list(_training_examples(options, children, edges, visible)):
                yield from ranking_stage(name, ranker, parts.copy, self.settings.iterations)

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        options = self.options(terms)
        new = np.arange(known, len(terms))
        edges = self._numbered(terms[:known])
        trust = self._trust(terms[known:]) if self.is_forest else 1.0
        rankings = [(trust, self.extender if known else self.builder, edges), (1 - trust, None, edges[:0])]
        chances = [defaultdict[int, float](float) for _ in new]
        evidence = {}
        for weight, ranker, visible in rankings:
            for child, choice in _ranked(options, ranker, visible, new, self.device) if weight else ():
                chances[child - known][choice.parent] += weight * choice.score
                evidence[child, choice.parent] = choice.evidence
        return [
            [
                Choice(parent, chance, evidence[child, parent])
                for parent, chance in by_parent.items()
                if parent != NO_PARENT and chance >= self.settings.threshold
            ]
            for child, by_parent in enumerate(chances, known)
        ]

    def _trust(self, new_terms: Sequence[str]) -> float:
        """The weight of the trained ranker, against the formula."""
        return field_overlap(known, new_terms) if (known := self.taxonomy_terms()) else 0.0

    def _numbered(self, terms: Sequence[str]) -> np.ndarray:
        numbers = {term: number for number, term in enumerate(terms)}
        edges = [[numbers[term] for term in edge] for edge in self.edges if terms]
        return np.array(edges, dtype=np.int64).reshape(-1, 2)


def _ranked(
    options: ParentOptions, ranker: Ranker | None, edges: np.ndarray, children: np.ndarray, device: torch.device
) -> Iterator[tuple[int, Choice]]:
    """Each child with each of its best parents. With no ranker, they are the formula's."""
    for offer in options.offers(edges, children):
        measures = offer.options.measures.reshape(*offer.parents.shape, -1)
        logs = ranker(offer.options) if ranker else torch.as_tensor(measures[..., 0], device=device).log_softmax(1)
        has_feature = measures[..., 1 : 1 + len(PARENT_FEATURES)] > 0
        is_supported = options.is_supported(measures)
        chances = logs.exp() * torch.as_tensor(is_supported, device=device)
        for row, best in enumerate(best_first(chances, _OFFERED, 5)):
            for index, chance in compress(best, (is_supported[row, index] for index, _ in best)):
                evidence = ", ".join(compress(PARENT_FEATURES, has_feature[row, index]))
                yield int(offer.children[row]), Choice(int(offer.parents[row, index]), chance, evidence)


def _training_examples(
    options: ParentOptions, children: np.ndarray, edges: np.ndarray, visible: np.ndarray
) -> Iterator[Taught]:
    """Having no parent, where that is an option, is right for a root and where no true parent is on offer."""
    stride = edges.max() + 2  # so that `NO_PARENT` makes no edge's key
    for offer in options.offers(visible, children[:: len(children) // _MOST_EXAMPLES + 1]):
        right = np.isin(offer.children[:, None] * stride + offer.parents, edges[:, 0] * stride + edges[:, 1])
        right |= (offer.parents == NO_PARENT) & ~right.any(1, keepdims=True)
        if (kept := np.asarray(right.any(1))).any():
            yield offer.options.take(kept), right[kept].ravel()
