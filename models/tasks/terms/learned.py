"""Ranking a corpus's candidate terms by a model that other domains have taught."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from torch import Tensor

from hanlex.data.records.domain_documents import Paper, by_domain
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.terms.candidates import Candidate, find_candidates
from hanlex.models.tasks.terms.extractor import Documents, Extractor, TermSettings
from hanlex.models.tasks.terms.termhood import MEASURES, features_of, measures_of
from hanlex.text.key_index import keys_of
from hanlex.text.vocabulary import lengths_of


@dataclass
class LearnedSettings(TermSettings):
    """The ranker. On documents that have no terms listed, it keeps the formula that it starts from.

    Args:
        hidden: The size of its layer over the measures.
        variance: Of the Gaussian prior on patterns, endings and common words.
        iterations: Of L-BFGS.
    """

    hidden: int
    variance: float
    iterations: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 1000, "hidden")
        require_between(self, 1e-6, 1e6, "variance", "iterations")


class Learned(Extractor):
    Settings = LearnedSettings
    is_loose = True

    def __init__(self, settings: LearnedSettings) -> None:
        super().__init__(settings)
        self.ranker = Ranker(MEASURES, settings.variance, settings.hidden)

    def stages(self, train: Sequence[Paper], dev: Sequence[Any]) -> Iterator[Stage]:
        yield from super().stages(train, dev)

        def training_examples(papers: Sequence[Paper], terms: set[str]) -> Iterator[Taught]:
            documents = self.analysed(papers)
            if candidates := find_candidates(documents, loose=True):
                is_term = np.array([key in terms for key in candidates])
                yield self._options(candidates, documents), np.stack([is_term, ~is_term], 1).ravel()

        if parts := [part for papers, terms in by_domain(train) if terms for part in training_examples(papers, terms)]:
            yield from ranking_stage("ranker", self.ranker, lambda: parts, self.settings.iterations)

    def columns(self, candidates: dict[str, Candidate], documents: Documents) -> dict[str, Tensor]:
        return {"score": self.ranker(self._options(candidates, documents))[:, 0].exp()}

    def _options(self, candidates: dict[str, Candidate], documents: Documents) -> Options:
        lemmas = Counter(lemma for document in documents for sentence in document for lemma in sentence.lemmas)
        features = list(map(features_of, candidates.values()))
        keys = keys_of(feature for candidate_features in features for feature in candidate_features)
        return Options.yes_or_no(measures_of(candidates, lemmas, len(documents)), lengths_of(features), keys)
