"""Answering queries from an index."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Hits, Ranking, ranking_of
from hanlex.data.records.judgements import ITSELF, Judged, is_same_text
from hanlex.data.records.text_items import texts_of
from hanlex.models.indexing.dense_scores import above_the_rest, joined_scores, nearness
from hanlex.models.indexing.filters import Condition, conditions_of
from hanlex.models.indexing.index import Index
from hanlex.models.indexing.phrases import having_phrase
from hanlex.models.indexing.query_batch import QueryBatch, without_single_characters
from hanlex.models.indexing.query_parser import QueryParser
from hanlex.models.indexing.scoring import Best, Weights, best_of, bm25_scores, hybrid_scores, scale_to_one
from hanlex.models.indexing.segment import Segment
from hanlex.models.indexing.snapshot import Snapshot
from hanlex.models.indexing.snippets import candidates_of
from hanlex.text.search_terms import is_character
from hanlex.text.term_counts import runs_of

logger = logging.getLogger(__name__)

_QUERIES_AT_ONCE = 64
_CELLS_AT_ONCE, _FEWEST_AT_ONCE = 2**18, 4  # scores, so that they stay in the processor's cache
_TUNING_QUERIES = 300


class _Asked(NamedTuple):
    """What a query asks for besides its text."""

    place: str
    conditions: tuple[Condition, ...]
    least_relevance: float
    itself: str | None


class Engine:
    def __init__(self, index: Index, settings: Mapping[str, Any]) -> None:
        """`settings` are the index's own, perhaps with other values for those that may change."""
        self.index, self.settings = index, settings
        unspaced = [] if index.cutter.analyze else list(filter(is_character, index.state["stop_words"]))
        self.parse = QueryParser(index.cutter, index.state["synonyms"], unspaced)
        self._translator: tuple[Segment, Any] | None = None

    def predict(self, items: Sequence[object], top_k: int, filter: object = None) -> list[Ranking]:
        candidates = []
        for batch, best, floors in self._search(items, top_k, filter):
            found = iter(candidates_of(batch, best.rows, best.columns, best.scores, floors))
            candidates += [
                list(islice(found, count)) for count in np.bincount(best.rows, minlength=len(batch)).tolist()
            ]
        return list(map(ranking_of, items, candidates))

    def retrieve(self, items: Sequence[object], top_k: int, filter: object = None) -> list[Hits]:
        hits = []
        for batch, best, _ in self._search(items, top_k, filter):
            ids, ends = (
                batch.snapshot.ids.take(best.columns),
                np.bincount(best.rows, minlength=len(batch)).cumsum().tolist(),
            )
            hits += [Hits(ids[start:end], best.scores[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
        return hits

    def _search(
        self, items: Sequence[object], top_k: int, filter: object
    ) -> Iterator[tuple[QueryBatch, Best, np.ndarray]]:
        """The columns are documents. With each is the relevance that an encoder gives it."""
        snapshot, texts = self.index.snapshot(), texts_of(items)
        usual = _Asked("filter", () if filter is None else conditions_of(filter), self.settings["min_relevance"], None)
        snapshot.passing(usual.conditions, usual.place)
        asked = [
            usual if isinstance(item, str) else _asked_in(item, number, usual) for number, item in enumerate(items, 1)
        ]
        step = max(_CELLS_AT_ONCE // max(snapshot.width, 1), _FEWEST_AT_ONCE)
        for first in range(0, len(texts), _QUERIES_AT_ONCE):
            own = slice(first, first + _QUERIES_AT_ONCE)
            batch = self._batch(snapshot, texts[own])
            parts = [
                self._best(batch, range(start, min(start + step, len(batch))), texts[own], asked[own], top_k)
                for start in range(0, len(batch), step)
            ]
            *best, floors = map(np.concatenate, zip(*parts, strict=True))
            yield batch, Best(*best), floors

    def _batch(self, snapshot: Snapshot, texts: Sequence[str]) -> QueryBatch:
        queries = self.parse(texts)
        if not self.index.state["translations"]:
            return QueryBatch(snapshot, queries)
        if not (held := self._translator) or held[0] is not snapshot.base:
            from hanlex.models.indexing.translation_tables import Translator

            self._translator = held = snapshot.base, Translator(snapshot.base)
        translator = held[1]
        if translator.dictionary.is_from_unspaced:
            queries = list(map(without_single_characters, queries))
        translated = [[shares for _, shares in translator(text, self.settings["translation"])] for text in texts]
        return QueryBatch(snapshot, queries, translated)

    def _best(
        self, batch: QueryBatch, queries: range, texts: Sequence[str], asked: Sequence[_Asked], top_k: int
    ) -> tuple[np.ndarray, ...]:
        snapshot, settings = batch.snapshot, {**self.settings, **self.index.state["tuned"]}
        own_texts, cosines, near = texts[queries.start : queries.stop], None, None
        if self.index.encoders and settings["dense_weight"] and snapshot.passages:
            cosines = snapshot.products("vectors", self.index.encoders.encode(own_texts, True))[
                :, snapshot.is_live_passage
            ]
            near = np.zeros((len(queries), len(snapshot.is_alive)), np.float32)
            np.maximum.at(near.T, snapshot.owners[snapshot.is_live_passage], nearness(cosines).T)
        allowed = self._allowed(batch, queries, texts, asked, near)
        if "feedback" in settings and snapshot.passages:
            scores = hybrid_scores(batch, queries, Weights(*(settings[name] for name in Weights._fields)), allowed)
        else:
            scores = bm25_scores(batch, queries)
        if cosines is not None:
            known = np.bincount(batch.owners, batch.is_known, len(batch)) / np.diff(batch.bounds).clip(min=1)
            live, weight = snapshot.is_live_passage, settings["dense_weight"]
            scores[:, live] = joined_scores(
                scores[:, live], cosines, known[queries.start : queries.stop], weight, own_texts
            )
        elif self.index.encoders:
            scale_to_one(scores)
        if allowed is not None:
            scores *= allowed
        _give_each_document_once(scores, snapshot)
        if self.index.encoders and settings["reranker"] and settings["reranked"]:
            self._rerank(scores, snapshot, own_texts)
        rows, passages, values, ranks = best_of(scores, top_k, snapshot.tie_order)
        documents = snapshot.owners[passages]
        return (
            rows + queries.start,
            documents,
            values,
            ranks,
            np.zeros(len(rows)) if near is None else near[rows, documents],
        )

    def _allowed(
        self, batch: QueryBatch, queries: range, texts: Sequence[str], asked: Sequence[_Asked], near: np.ndarray | None
    ) -> np.ndarray | None:
        """[queries or 1, passages]. None if all are."""
        snapshot = batch.snapshot
        if not any(any(asked[query][1:]) or batch.queries[query].phrases for query in queries):
            return None if snapshot.passages == snapshot.width else snapshot.is_live_passage[None]
        rows = []
        for row, query in enumerate(queries):
            place, conditions, least, itself = asked[query]
            documents = snapshot.passing(conditions, place).copy()
            for phrase in batch.queries[query].phrases:
                documents = having_phrase(snapshot, phrase, documents)
            if least:
                documents &= (
                    np.maximum(batch.relevance_of_all(query), 0 if near is None else near[row]).round(6) >= least
                )
            if itself is not None and (number := snapshot.number_of(itself)) is not None:
                documents[number] &= not is_same_text(texts[query], snapshot.document(number).text)
            rows.append(documents)
        return np.stack(rows)[:, snapshot.owners]

    def _rerank(self, scores: np.ndarray, snapshot: Snapshot, texts: Sequence[str]) -> None:
        assert self.index.encoders
        best = best_of(scores, self.settings["reranked"], snapshot.tie_order)
        for row in np.unique(best.rows).tolist():
            passages = best.columns[best.rows == row]
            documents = [snapshot.document(number).text for number in snapshot.owners[passages].tolist()]
            scores[row, passages] = above_the_rest(self.index.encoders.rerank(texts[row], documents))

    def tune(self, dev: Sequence[Judged], choices: Mapping[str, Sequence[float]], fixed: Mapping[str, float]) -> None:
        """One setting at a time, by mean average precision. A tie keeps the config's value."""
        dev, state = dev[:: len(dev) // _TUNING_QUERIES + 1], self.index.state

        def mean_precision(values: dict[str, float]) -> float:
            state["tuned"], total = values | dict(fixed), 0.0
            for query, hits in zip(dev, self.retrieve([query.item for query in dev], 1000), strict=True):
                relevant = {name for name, grade in query.grades.items() if grade > 0}
                ranks = np.flatnonzero([name in relevant for name in hits.ids.tolist()]) + 1
                total += float((np.arange(1, len(ranks) + 1) / ranks).sum()) / max(len(relevant), 1)
            return total

        chosen = state["tuned"] | {name: self.settings[name] for name in choices}
        best = mean_precision(chosen)
        for name, values in choices.items():
            for trial in [chosen | {name: value} for value in values if value != chosen[name]]:
                if (precision := mean_precision(trial)) > best:
                    best, chosen = precision, trial
        state["tuned"] = chosen
        logger.info("Chose on dev: %s.", ", ".join(f"{name} {chosen[name]}" for name in choices))


def _asked_in(item: Any, number: int, usual: _Asked) -> _Asked:
    place, least = f"item {number}", item.get("min_relevance")
    if not (least is None or (type(least) in (int, float) and 0 <= least <= 1)):
        raise HanlexError(f'{place}: "min_relevance" must be a number from 0 to 1.')
    own = () if item.get("filter") is None else conditions_of(item["filter"], place)
    itself = item.get(ITSELF)
    return _Asked(
        place,
        usual.conditions + own,
        usual.least_relevance if least is None else least,
        itself if isinstance(itself, str) else None,
    )


def _give_each_document_once(scores: np.ndarray, snapshot: Snapshot) -> None:
    """Its first passage takes the score of its best."""
    if len(later := snapshot.later_passages):
        opens, _ = runs_of(snapshot.owners[later])
        firsts = later[opens] - 1
        scores[:, firsts] = np.maximum(scores[:, firsts], np.maximum.reduceat(scores[:, later], opens, 1))
        scores[:, later] = 0
