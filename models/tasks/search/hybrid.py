"""BM25 with weight on a document's opening, latent topics, and feedback from the best documents."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.layers.lsa import leading_directions
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import require_between
from hanlex.models.retrieval.bm25_searcher import Bm25, Bm25Settings
from hanlex.models.retrieval.searcher import Queries
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.search.cluster_scores import cluster_preferences

logger = logging.getLogger(__name__)

_CHOICES = {
    "feedback": (0, 0.3, 0.7, 1.5),
    "topic_weight": (0, 0.15, 0.3, 0.6),
    "rarity": (0, 0.3, 0.6),
    "cluster_weight": (0, 0.3),
}
_TUNING_QUERIES = 300
_SHARPNESS = 4  # the power of its score by which a document has a say in feedback
_DOCUMENTS_A_TOPIC = 10  # at least
_UNRELATED = 0.05  # a cosine
_CLUSTERED, _CLUSTER_THRESHOLD = 100, 0.2


@dataclass
class HybridSettings(Bm25Settings):
    """What is added to BM25.

    Args:
        rarity: The power of a term's idf by which it counts again in the query.
        topics: The dimensions of the latent space.
        topic_weight: Of a document's closeness there to the query, and again to the best documents.
        feedback: The weight of the best documents' terms, beside the query's.
        feedback_documents: How many give their terms.
        feedback_terms: How many are used.
        cluster_weight: The power of its best cluster's score by which each of the first 100 documents is multiplied.
        tune: With a dev set, choose rarity and the three weights on it.
    """

    rarity: float
    topics: int
    topic_weight: float
    feedback: float
    feedback_documents: int
    feedback_terms: int
    cluster_weight: float
    tune: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 10, *_CHOICES)
        require_between(self, 1, 1000, "topics", "feedback_documents", "feedback_terms")


class Hybrid(Bm25, TableModule):
    Settings: ClassVar[type] = HybridSettings
    settings: HybridSettings
    adjustable: ClassVar[tuple[str, ...]] = (*Bm25.adjustable, *_CHOICES, "feedback_documents", "feedback_terms")
    most_queries = 64
    places: Tensor  # [documents, topics] unit vectors in the latent space
    projection: Tensor  # [documents, topics] from a query's scores to its latent vector

    def __init__(self, settings: HybridSettings) -> None:
        super().__init__(settings)
        self.tuned: dict[str, float] = {}
        for name in ("places", "projection"):
            self.register_buffer(name, torch.empty(0))

    def own_stages(self, documents: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        stages = [*super().own_stages(documents, dev), once("topics", self._find_topics)]
        if dev and self.settings.tune:
            stages.append(once("tuning", lambda: self.tune(dev, _CHOICES, self.lexical_scores)))
        return iter(stages)

    def scores(self, queries: Queries) -> Tensor:
        return self.lexical_scores(queries)

    def lexical_scores(self, queries: Queries) -> Tensor:
        rarity, topic_weight, feedback, cluster_weight = (
            self.tuned.get(name, getattr(self.settings, name))
            for name in ("rarity", "topic_weight", "feedback", "cluster_weight")
        )
        terms = queries.terms.merged(len(self.index.vocabulary))
        idf = self.idf(self.index.frequencies[terms.columns])
        scores = scale_to_one(self.postings(terms.with_values(terms.values * idf**rarity)))
        if topic_weight:
            scores = scale_to_one(_add_scaled(scores, self._topic_similarity(scores @ self.projection), topic_weight))
        if feedback or topic_weight:
            best, documents = best_columns(scores, self.settings.feedback_documents)
            shares = functional.normalize(best**_SHARPNESS, p=1)
            if topic_weight:
                _add_scaled(
                    scores, self._topic_similarity((shares[..., None] * self.places[documents]).sum(1)), topic_weight
                )
            if feedback:
                _add_scaled(scores, self.postings(self._feedback_terms(documents, shares)), feedback)
        if cluster_weight:
            preferences = cluster_preferences(queries, scores, self._vectors, _CLUSTERED, _CLUSTER_THRESHOLD)
            scores *= preferences**cluster_weight
        return scores

    def _vectors(self, documents: Tensor) -> SparseRows:
        return self.weigh(documents).unit()

    def _topic_similarity(self, latent_vectors: Tensor) -> Tensor:
        return (functional.normalize(latent_vectors) @ self.places.T).sub_(_UNRELATED).relu_()

    def _feedback_terms(self, documents: Tensor, shares: Tensor) -> SparseRows:
        """The heaviest terms in the weighted mean of each query's documents."""
        rows = self._vectors(documents.flatten())
        pooled = SparseRows(rows.starts[:: documents.shape[1]], rows.columns, rows.values * rows.each(shares.flatten()))
        pooled = pooled.merged(len(self.index.vocabulary))
        table = pooled._replace(columns=pooled.ranks()).dense(max(int(pooled.starts.diff().max()), 1))
        heaviest, _ = best_columns(table, self.settings.feedback_terms)
        return pooled.where(pooled.values >= pooled.each(heaviest[:, -1]))

    def _find_topics(self) -> None:
        """Latent semantic analysis of the documents' unit vectors."""
        lengths = torch.cat([rows.sums(rows.values.square()) for rows in map(self.weigh, self.index.parts())])
        scales = torch.where(lengths > 0, lengths.rsqrt(), 0.0)[:, None]

        def gram(vectors: Tensor) -> Tensor:
            by_term = self.postings.postings.times(vectors * scales)
            return torch.cat([self.weigh(part).times(by_term) for part in self.index.parts()]) * scales

        rank = min(self.settings.topics, len(self.index) // _DOCUMENTS_A_TOPIC)
        directions, strengths = leading_directions(gram, len(self.index), rank, self.device)
        self.places = functional.normalize(directions * strengths) * (scales > 0)
        self.projection = directions * scales * torch.where(strengths > 1e-2, 1 / strengths, 0.0)

    def tune(
        self, dev: Sequence[Judged], choices: Mapping[str, Sequence[float]], score: Callable[[Queries], Tensor]
    ) -> None:
        """One setting at a time. A tie keeps the config's value."""
        dev = dev[:: len(dev) // _TUNING_QUERIES + 1]
        batches = list(self.batches([query.text for query in dev]))
        relevant = [
            [self.index.ids.index.get(name, -1) for name, grade in query.grades.items() if grade > 0] for query in dev
        ]

        def mean_precision(values: dict[str, float]) -> float:
            self.tuned, total = values, 0.0
            rankings = (pair for queries in batches for pair in zip(*best_columns(score(queries), 1000), strict=True))
            for relevant_documents, (scores, documents) in zip(relevant, rankings, strict=True):
                hits = torch.isin(documents, documents.new_tensor(relevant_documents)) & (scores > 0)
                total += float((hits.cumsum(0)[hits] / (hits.nonzero()[:, 0] + 1)).sum()) / max(
                    len(relevant_documents), 1
                )
            return total

        chosen = self.tuned | {name: getattr(self.settings, name) for name in choices}
        best = mean_precision(chosen)
        for name, values in choices.items():
            for trial in [chosen | {name: value} for value in values if value != chosen[name]]:
                if (precision := mean_precision(trial)) > best:
                    best, chosen = precision, trial
        self.tuned = chosen
        logger.info("Chose on dev: %s.", ", ".join(f"{name} {chosen[name]}" for name in choices))

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        self.tuned = {name: value for name, value in self.tuned.items() if name not in changes}

    def get_extra_state(self) -> dict[str, Any]:
        return {"dictionary": super().get_extra_state(), "tuned": self.tuned}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state["dictionary"])
        self.tuned = state["tuned"]


def _highest(scores: Tensor) -> Tensor:
    return scores.amax(1, keepdim=True).clamp(min=1e-20)


def scale_to_one(scores: Tensor) -> Tensor:
    return scores.mul_(1 / _highest(scores))


def _add_scaled(scores: Tensor, others: Tensor, weight: float) -> Tensor:
    """In place, with the best of the others worth `weight`."""
    return scores.addcmul_(others, weight / _highest(others))
