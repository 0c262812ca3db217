"""`hybrid` and `transformer` for the indexes that were saved before one could change. These only search."""

from collections.abc import Mapping
from typing import Any, ClassVar

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.encoding.cross_encoder import CrossEncoder
from hanlex.models.encoding.sentence_encoder import SentenceEncoder
from hanlex.models.indexing.dense_scores import above_the_rest, joined_scores
from hanlex.models.indexing.scoring import CLUSTER_THRESHOLD, CLUSTERED, SHARPNESS, UNRELATED, Weights
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.retrieval.bm25_searcher import Bm25
from hanlex.models.retrieval.cluster_scores import cluster_preferences
from hanlex.models.retrieval.searcher import Queries
from hanlex.models.tasks.search.hybrid import HybridSettings
from hanlex.models.tasks.search.transformer import DenseSettings


class FixedHybrid(Bm25, TableModule):
    Settings: ClassVar[type] = HybridSettings
    settings: HybridSettings
    adjustable: ClassVar[tuple[str, ...]] = (*Bm25.adjustable, *Weights._fields)
    most_queries = 64
    places: Tensor  # [documents, topics] unit vectors in the latent space
    projection: Tensor  # [documents, topics] from a query's scores to its latent vector

    def __init__(self, settings: HybridSettings) -> None:
        super().__init__(settings)
        self.tuned: dict[str, float] = {}
        for name in ("places", "projection"):
            self.register_buffer(name, torch.empty(0))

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
            shares = functional.normalize(best**SHARPNESS, p=1)
            if topic_weight:
                _add_scaled(
                    scores, self._topic_similarity((shares[..., None] * self.places[documents]).sum(1)), topic_weight
                )
            if feedback:
                _add_scaled(scores, self.postings(self._feedback_terms(documents, shares)), feedback)
        if cluster_weight:
            preferences = cluster_preferences(queries, scores, self._vectors, CLUSTERED, CLUSTER_THRESHOLD)
            scores *= preferences**cluster_weight
        return scores

    def _vectors(self, documents: Tensor) -> SparseRows:
        return self.weigh(documents).unit()

    def _topic_similarity(self, latent_vectors: Tensor) -> Tensor:
        return (functional.normalize(latent_vectors) @ self.places.T).sub_(UNRELATED).relu_()

    def _feedback_terms(self, documents: Tensor, shares: Tensor) -> SparseRows:
        """The heaviest terms in the weighted mean of each query's documents."""
        rows = self._vectors(documents.flatten())
        pooled = SparseRows(rows.starts[:: documents.shape[1]], rows.columns, rows.values * rows.each(shares.flatten()))
        pooled = pooled.merged(len(self.index.vocabulary))
        table = pooled._replace(columns=pooled.ranks()).dense(max(int(pooled.starts.diff().max()), 1))
        heaviest, _ = best_columns(table, self.settings.feedback_terms)
        return pooled.where(pooled.values >= pooled.each(heaviest[:, -1]))

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        self.tuned = {name: value for name, value in self.tuned.items() if name not in changes}

    def get_extra_state(self) -> dict[str, Any]:
        return {"dictionary": super().get_extra_state(), "tuned": self.tuned}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state["dictionary"])
        self.tuned = state["tuned"]


class FixedTransformer(FixedHybrid):
    Settings = DenseSettings
    settings: DenseSettings
    adjustable = (*FixedHybrid.adjustable, "dense_weight", "reranked")
    vectors: Tensor  # [documents, size]

    def __init__(self, settings: DenseSettings) -> None:
        super().__init__(settings)
        self.encoder, self.reranker = SentenceEncoder(), CrossEncoder()
        self.register_buffer("vectors", torch.empty(0))

    def scores(self, queries: Queries) -> Tensor:
        scores = scale_to_one(self.lexical_scores(queries))
        if weight := self.tuned.get("dense_weight", self.settings.dense_weight):
            totals = scores.new_tensor([max(len(terms), 1) for terms in self.index.cutter(queries.texts)])
            cosines = self.encoder(queries.texts, are_queries=True) @ self.vectors.T
            lexical, dense, known = (
                own.cpu().numpy()
                for own in (self.lexical_scores(queries), cosines, (queries.terms.starts.diff() / totals).clamp(max=1))
            )
            scores = self.tensor(joined_scores(lexical, dense, known, weight, queries.texts))
        if self.settings.reranker and self.settings.reranked:
            for query, own, best, documents in zip(
                queries.texts, scores, *best_columns(scores, self.settings.reranked), strict=True
            ):
                if best[0] > 0:
                    logits = self.reranker(query, [self.index.texts.value[number] for number in documents.tolist()])
                    own[documents] = self.tensor(above_the_rest(logits.cpu().numpy()))
        return scores


def _highest(scores: Tensor) -> Tensor:
    return scores.amax(1, keepdim=True).clamp(min=1e-20)


def scale_to_one(scores: Tensor) -> Tensor:
    return scores.mul_(1 / _highest(scores))


def _add_scaled(scores: Tensor, others: Tensor, weight: float) -> Tensor:
    """In place, with the best of the others worth `weight`."""
    return scores.addcmul_(others, weight / _highest(others))
