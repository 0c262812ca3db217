"""Answering queries from an index."""

import gc
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Hits, Ranking, ranking_of
from hanlex.data.records.judgements import ITSELF, Judged
from hanlex.data.records.text_items import texts_of
from hanlex.models.indexing.filters import conditions_of
from hanlex.models.indexing.index import Index
from hanlex.models.indexing.query_batch import QueryBatch, without_single_characters
from hanlex.models.indexing.query_parser import QueryParser
from hanlex.models.indexing.ranker import Asked, Ranker
from hanlex.models.indexing.scoring import Best
from hanlex.models.indexing.segment import Segment
from hanlex.models.indexing.snapshot import Snapshot
from hanlex.models.indexing.snippets import candidates_of
from hanlex.text.search_terms import is_character

logger = logging.getLogger(__name__)

# In a large index each query brings many pages into memory, until its batch is done.
_QUERIES_AT_ONCE, _PASSAGES_AT_ONCE = (4, 128), 2**21
_TUNING_QUERIES = 300


class Engine:
    def __init__(self, index: Index, settings: Mapping[str, Any]) -> None:
        """`settings` are the index's own, perhaps with other values for those that may change."""
        self.index, self.settings = index, settings
        unspaced = [] if index.cutter.analyze else list(filter(is_character, index.state["stop_words"]))
        self.parse = QueryParser(index.cutter, index.state["synonyms"], unspaced)
        # Once glibc has freed a block this large, it keeps smaller ones, and needs no fresh pages for each batch.
        np.empty(2**24, np.uint8)
        self._translator: tuple[Segment, Any] | None = None

    def predict(self, items: Sequence[object], top_k: int, filter: object = None) -> list[Ranking]:
        with _no_collecting():
            return self._predict(items, top_k, filter)

    def _predict(self, items: Sequence[object], top_k: int, filter: object) -> list[Ranking]:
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
        usual = Asked("filter", () if filter is None else conditions_of(filter), self.settings["min_relevance"], None)
        snapshot.passing(usual.conditions, usual.place)
        asked = [
            usual if isinstance(item, str) else _asked_in(item, number, usual) for number, item in enumerate(items, 1)
        ]
        settings = {**self.settings, **self.index.state["tuned"]}
        step = int(np.clip(_PASSAGES_AT_ONCE // max(snapshot.width, 1), *_QUERIES_AT_ONCE))
        for first in range(0, len(texts), step):
            own = slice(first, first + step)
            batch = self._batch(snapshot, texts[own])
            found = Ranker(batch, texts[own], asked[own], settings, self.index.encoders).best(top_k)
            snapshot.release()
            yield batch, *found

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
        # No document has a phrase of the other language.
        queries = [query._replace(phrases=()) if own else query for query, own in zip(queries, translated, strict=True)]
        return QueryBatch(snapshot, queries, translated)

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


def _asked_in(item: Any, number: int, usual: Asked) -> Asked:
    place, least = f"item {number}", item.get("min_relevance")
    if not (least is None or (type(least) in (int, float) and 0 <= least <= 1)):
        raise HanlexError(f'{place}: "min_relevance" must be a number from 0 to 1.')
    own = () if item.get("filter") is None else conditions_of(item["filter"], place)
    itself = item.get(ITSELF)
    return Asked(
        place,
        usual.conditions + own,
        usual.least_relevance if least is None else least,
        itself if isinstance(itself, str) else None,
    )


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Results are many small lists with no cycles, and looking for some takes a fifth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
