"""Choosing a term's parent by a ranker: from its spelling, WordNet, a corpus, and the terms that are like it.

The training taxonomy teaches it, each term as if it were new. With no links to learn from, it keeps the formula
that it starts from.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from hanlex.data.records.term_links import Link
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.tables import best_first
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.taxonomy.hypernyms import PARENT_FEATURES
from hanlex.models.tasks.taxonomy.parent_options import MEASURES, ParentOptions
from hanlex.models.tasks.taxonomy.taxonomist import Choice, Taxonomist, TaxonomySettings

_OFFERED = 5
_MOST_EXAMPLES = 4000


@dataclass
class LearnedSettings(TaxonomySettings):
    """The ranker.

    Args:
        hidden: The size of its layer over the measures.
        variance: Of the Gaussian prior on the pairs of a word and a parent.
        iterations: Of L-BFGS.
    """

    hidden: int
    variance: float
    iterations: int

    def __post_init__(self) -> None:
        require_between(self, 0, 1000, "hidden")
        require_between(self, 1e-6, 1e6, "variance", "iterations")


class LearnedTaxonomy(Taxonomist):
    Settings = LearnedSettings
    settings: LearnedSettings

    def __init__(self, settings: LearnedSettings) -> None:
        super().__init__(settings)
        self.extender, self.builder = (Ranker(MEASURES, settings.variance, settings.hidden) for _ in range(2))

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        yield from super().stages(train, dev, unlabelled)
        if not (terms := self.taxonomy_terms()):
            return
        edges = self._numbered(terms)
        options = ParentOptions(self, terms)
        for name, ranker, visible in (("extending", self.extender, edges), ("building", self.builder, edges[:0])):
            if parts := list(_training_examples(options, edges, visible)):
                yield from ranking_stage(name, ranker, parts.copy, self.settings.iterations)

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        ranker = self.extender if known else self.builder
        choices = []
        for offer in ParentOptions(self, terms).offers(self._numbered(terms[:known]), np.arange(known, len(terms))):
            ranked = best_first(ranker(offer.options).exp(), _OFFERED, 5)
            has_feature = (
                offer.options.measures.reshape(*offer.parents.shape, -1)[..., 1 : 1 + len(PARENT_FEATURES)] > 0
            )
            for parents, is_present, best in zip(offer.parents.tolist(), has_feature, ranked, strict=True):
                choices.append(
                    [
                        Choice(parents[index], chance, ", ".join(compress(PARENT_FEATURES, is_present[index])))
                        for index, chance in best
                    ]
                )
        return choices

    def _numbered(self, terms: Sequence[str]) -> np.ndarray:
        numbers = {term: number for number, term in enumerate(terms)}
        return np.array([[numbers[term] for term in edge] for edge in self.edges if terms], dtype=np.int64).reshape(
            -1, 2
        )


def _training_examples(options: ParentOptions, edges: np.ndarray, visible: np.ndarray) -> Iterator[Taught]:
    children = np.unique(edges[:, 0])
    stride = edges.max() + 1
    for offer in options.offers(visible, children[:: len(children) // _MOST_EXAMPLES + 1]):
        right = np.isin(offer.children[:, None] * stride + offer.parents, edges[:, 0] * stride + edges[:, 1])
        if (kept := np.asarray(right.any(1))).any():
            yield offer.options.take(kept), right[kept].ravel()
