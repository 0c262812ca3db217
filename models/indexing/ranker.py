"""The best documents for a batch of queries, among those that each allows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hanlex.data.records.judgements import is_same_text
from hanlex.models.indexing.dense_scores import Encoders, above_the_rest, joined_scores, nearness
from hanlex.models.indexing.filters import Condition
from hanlex.models.indexing.phrases import having_phrase
from hanlex.models.indexing.query_batch import QueryBatch
from hanlex.models.indexing.scoring import (
    PAGE,
    POOL,
    Best,
    Weights,
    best_of,
    bm25_scores,
    each_document_once,
    first_page_scores,
    hybrid_scores,
    in_order,
    scale_to_one,
)
from hanlex.text.term_counts import runs_of

_CELLS_AT_ONCE, _FEWEST_AT_ONCE = 2**18, 4  # scores, so that they stay in the processor's cache
_BELOW = 0.999


class Asked(NamedTuple):
    """What a query asks for besides its text."""

    place: str
    conditions: tuple[Condition, ...]
    least_relevance: float
    itself: str | None


class Ranker:
    def __init__(
        self,
        batch: QueryBatch,
        texts: Sequence[str],
        asked: Sequence[Asked],
        settings: Mapping[str, Any],
        encoders: Encoders | None,
    ) -> None:
        self.batch, self.snapshot, self.texts, self.asked = batch, batch.snapshot, texts, asked
        self.settings, self.encoders = settings, encoders
        has_feedback = "feedback" in settings and self.snapshot.passages
        self.weights = Weights(*(settings[name] for name in Weights._fields)) if has_feedback else None
        step = max(_CELLS_AT_ONCE // max(self.snapshot.width, 1), _FEWEST_AT_ONCE)
        self.parts = [range(start, min(start + step, len(batch))) for start in range(0, len(batch), step)]
        self._restricts = [bool(any(own[1:]) or query.phrases) for own, query in zip(asked, batch.queries, strict=True)]

    def best(self, top_k: int) -> tuple[Best, np.ndarray]:
        """The columns are documents. With each is the relevance that an encoder gives it."""
        if self.encoders and self.snapshot.passages and (self.settings["dense_weight"] or self._reranks):
            found, floors = zip(*(self._dense(part, top_k) for part in self.parts), strict=True)
            return _joined(found), np.concatenate(floors)
        best = (
            self._hybrid(self.weights, top_k)
            if self.weights
            else _joined(self._bm25(part, top_k) for part in self.parts)
        )
        return best, np.zeros(len(best.rows))

    def _bm25(self, queries: range, top_k: int) -> Best:
        scores = self._among_allowed(bm25_scores(self.batch, queries), self._allowed(queries))
        if top_k <= POOL:  # few passages are of the same document, and sorting those out is quicker than pooling all
            spare = 2 * top_k if len(self.snapshot.later_passages) else top_k
            passages = best_of(scores, spare, self.snapshot.tie_order)
            best = each_document_once(passages, self.snapshot, top_k)
            if not _crowded(passages, best, spare, top_k):
                return best._replace(rows=best.rows + queries.start)
        return self._documents(self._pooled(scores), queries, top_k)

    def _hybrid(self, weights: Weights, top_k: int) -> Best:
        if weights.cluster_weight:
            return _joined(self._whole(part, weights, None, top_k) for part in self.parts)
        page = self._first_page(weights)
        if top_k > PAGE:
            return _joined(self._whole(part, weights, page, top_k) for part in self.parts)
        return Best(*(own[page.ranks < top_k] for own in page))

    def _first_page(self, weights: Weights) -> Best:
        snapshot, pools = self.snapshot, []
        for part in self.parts:
            scores = self._among_allowed(bm25_scores(self.batch, part, weights.rarity), self._allowed(part))
            pool = best_of(scores, POOL, snapshot.tie_order)
            if len(snapshot.later_passages) and (
                rows := _crowded(pool, each_document_once(pool, snapshot, PAGE), POOL, PAGE)
            ):
                scores[rows] = self._pooled(scores[rows])
                pool = best_of(scores, POOL, snapshot.tie_order)
            pools.append(pool._replace(rows=pool.rows + part.start))
        scores = first_page_scores(self.batch, pool := _joined(pools), weights)
        return each_document_once(
            in_order(pool.rows, pool.columns, scores, POOL, snapshot.width, snapshot.tie_order), snapshot, PAGE
        )

    def _whole(self, queries: range, weights: Weights, page: Best | None, top_k: int) -> Best:
        """With the first page above all else, so that it is the same however many results are asked for."""
        allowed = self._allowed(queries)
        scores = self._pooled(self._among_allowed(hybrid_scores(self.batch, queries, weights, allowed), allowed))
        if page:
            own = slice(*page.rows.searchsorted([queries.start, queries.stop]))
            cells = page.rows[own] - queries.start, self.snapshot.first_passages[page.columns[own]]
            lowest = np.full(len(queries), np.inf, np.float32)
            np.minimum.at(lowest, cells[0], page.scores[own])
            scores[cells] = 0
            # Where so few have the query's words, what feedback brings in is noise.
            scores[np.bincount(cells[0], minlength=len(queries)) < PAGE] = 0
            scores *= (_BELOW * lowest / scores.max(1, initial=1e-20)).clip(max=1)[:, None]
            scores[cells] = page.scores[own]
        return self._documents(scores, queries, top_k)

    def _dense(self, queries: range, top_k: int) -> tuple[Best, np.ndarray]:
        assert self.encoders and self.weights
        snapshot, batch, texts = self.snapshot, self.batch, self.texts[queries.start : queries.stop]
        live, weight = snapshot.is_live_passage, self.settings["dense_weight"]
        near = np.zeros((len(queries), len(snapshot.is_alive)), np.float32)
        if weight:
            cosines = snapshot.products("vectors", self.encoders.encode(texts, True))[:, live]
            np.maximum.at(near.T, snapshot.owners[live], nearness(cosines).T)
        allowed = self._allowed(queries, near)
        scores = scale_to_one(hybrid_scores(batch, queries, self.weights, allowed))
        if weight:
            known = np.bincount(batch.owners, batch.is_known, len(batch)) / np.diff(batch.bounds).clip(min=1)
            scores[:, live] = joined_scores(
                scores[:, live], cosines, known[queries.start : queries.stop], weight, texts
            )
        scores = self._pooled(self._among_allowed(scores, allowed))
        if self._reranks:
            best = best_of(scores, self.settings["reranked"], snapshot.tie_order)
            for row in np.unique(best.rows).tolist():
                passages = best.columns[best.rows == row]
                documents = [snapshot.document(number).text for number in snapshot.owners[passages].tolist()]
                scores[row, passages] = above_the_rest(self.encoders.rerank(texts[row], documents))
        best = self._documents(scores, queries, top_k)
        return best, near[best.rows - queries.start, best.columns]

    @property
    def _reranks(self) -> bool:
        return bool(self.settings["reranker"] and self.settings["reranked"])

    def _allowed(self, queries: range, near: np.ndarray | None = None) -> np.ndarray | None:
        """[queries or 1, passages]. None if all are."""
        snapshot, batch = self.snapshot, self.batch
        if not any(self._restricts[queries.start : queries.stop]):
            return None if snapshot.passages == snapshot.width else snapshot.is_live_passage[None]
        rows = []
        for row, query in enumerate(queries):
            place, conditions, least, itself = self.asked[query]
            documents = snapshot.passing(conditions, place).copy()
            for phrase in batch.queries[query].phrases:
                documents = having_phrase(snapshot, phrase, documents)
            if least:
                relevance = np.maximum(batch.relevance_of_all(query), 0 if near is None else near[row])
                documents &= relevance.round(6) >= least
            if itself is not None and (number := snapshot.number_of(itself)) is not None:
                documents[number] &= not is_same_text(self.texts[query], snapshot.document(number).text)
            rows.append(documents)
        return np.stack(rows).take(snapshot.owners, 1)

    @staticmethod
    def _among_allowed(scores: np.ndarray, allowed: np.ndarray | None) -> np.ndarray:
        return scores if allowed is None else np.multiply(scores, allowed, out=scores)

    def _pooled(self, scores: np.ndarray) -> np.ndarray:
        """A document's first passage takes the score of its best, and the others none."""
        if len(later := self.snapshot.later_passages):
            opens, _ = runs_of(self.snapshot.owners[later])
            firsts = later[opens] - 1
            scores[:, firsts] = np.maximum(scores[:, firsts], np.maximum.reduceat(scores[:, later], opens, 1))
            scores[:, later] = 0
        return scores

    def _documents(self, pooled: np.ndarray, queries: range, top_k: int) -> Best:
        rows, passages, scores, ranks = best_of(pooled, top_k, self.snapshot.tie_order)
        return Best(rows + queries.start, self.snapshot.owners[passages], scores, ranks)


def _joined(parts: Iterable[Best]) -> Best:
    return Best(*map(np.concatenate, zip(*parts, strict=True)))


def _crowded(passages: Best, documents: Best, asked: int, needed: int) -> list[int]:
    """The rows in which a few long documents fill the list of passages."""
    return list(
        set(passages.rows[passages.ranks == asked - 1].tolist())
        - set(documents.rows[documents.ranks == needed - 1].tolist())
    )
