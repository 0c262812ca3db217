"""Searching and changing an index without torch."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from hanlex.core.results import Hits, Ranking
from hanlex.models.indexing.engine import Engine
from hanlex.models.indexing.index import Index
from hanlex.models.indexing.saved_index import SavedIndex
from hanlex.models.runtime.runner import Runner


class IndexRunner(Runner):
    runtime = "numpy"

    def __init__(self, saved: SavedIndex) -> None:
        self.task, self.settings = saved.card.task, saved.card.settings
        analyze = None
        if not saved.values["cutter._extra_state"]:
            from hanlex.models.analysis.tools import analyze_with

            analyze = partial(analyze_with, saved.values["cutter.analyzer._extra_state"][0], (), ())
        index = Index(self.settings, saved.values["_extra_state"], analyze)
        index.store = saved.store
        index.snapshot()  # so that damage shows now
        self.engine = Engine(index, self.settings)

    @staticmethod
    def can_open(saved: SavedIndex) -> bool:
        return saved.card.method in ("bm25", "hybrid") and not saved.values["cutter.analyzer.models._extra_state"]

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        return self.engine.predict(items, top_k)

    def predict_for_scoring(self, items: Sequence[Any], top_k: int) -> list[Hits]:
        return self.engine.retrieve(items, top_k)
