"""A trained model, as Python programs and the commands use it."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.core.results import Hits, Rows
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.eval.scores import Scores
from hanlex.eval.tasks import task_named
from hanlex.models.card import ModelCard
from hanlex.models.runtime.runner import Runner

DEFAULT_TOP_K = 5


class Model:
    """Made by `hanlex.load` and `hanlex.fit`. Any number of threads may share one."""

    def __init__(self, card: ModelCard, module: Any) -> None:
        """`module` is a `Method`, or the `Runner` of its graphs."""
        self.card, self.module = card, module

    def __repr__(self) -> str:
        return f"<hanlex.Model {self.card.name}>"

    @property
    def task(self) -> str:
        return self.card.task

    @property
    def method(self) -> str:
        return self.card.method

    @property
    def runtime(self) -> str:
        return "onnx" if isinstance(self.module, Runner) else "torch"

    def predict(self, items: Iterable[Any], top_k: int = DEFAULT_TOP_K) -> list[Any]:
        """One result record for each item, in order; or for a corpus, the rows of one table."""
        return self._apply(self.module.predict, items, top_k)

    def table(self) -> Rows:
        """What `hanlex show` prints: the senses, frames, lexicon or rules that the model has learnt."""
        with self.module.inference():
            return self.module.table()

    def retrieve(self, queries: Iterable[Any], top_k: int = DEFAULT_TOP_K) -> list[Hits]:
        """For search: the ids and scores of each query's best documents, which is faster than with snippets."""
        if not task_named(self.task).retrieves:
            raise HanlexError(f"Only a search model retrieves documents, and this one is for {self.task}.")
        return self._apply(self.module.predict_for_scoring, queries, top_k)

    def score(self, records: Sequence[Any]) -> Scores:
        """The counts behind `evaluate`, for records from `read`."""
        return task_named(self.task).score(partial(self._apply, self.module.predict_for_scoring), records)

    def _apply(self, predict: Callable[[Sequence[Any], int], list[Any]], items: Iterable[Any], top_k: int) -> list[Any]:
        if isinstance(items, str | bytes) or (isinstance(items, dict) and task_named(self.task).has_fields):
            raise HanlexError("predict takes a list of items. For a single one, write predict([text])[0].")
        task = task_named(self.task)
        if not 1 <= top_k <= (most := limits.TOP_K_DOCUMENTS if task.retrieves else limits.TOP_K):
            raise HanlexError(f"top-k is {top_k}. Choose a value from 1 to the limit of {most:,}.")
        items = list(items)
        for number, item in enumerate(items, 1):
            if isinstance(item, str) and len(item) > limits.ITEM_CHARACTERS:
                raise limits.item_too_long(f"item {number}")
            if not (isinstance(item, str) or task.has_fields):
                raise HanlexError(f"item {number}: expected text, but found {type(item).__name__}.")
        with self.module.inference():
            return predict(items, top_k)

    def read(
        self, source: Source, encoding: str | None = None, columns: str | None = None, queries: PathLike | None = None
    ) -> list[Any]:
        """The task's records, by default from the same columns as the model was trained on."""
        task = task_named(self.task)
        if queries is not None and not task.retrieves:
            raise HanlexError(f"--queries is for search, and this model is for {self.task}.")
        trained = None if task.read_training else self.card.columns
        return task.read(
            source, ReadOptions(encoding, columns, trained, queries=os.fspath(queries) if queries else None)
        )

    def evaluate(
        self, test: Source, encoding: str | None = None, columns: str | None = None, queries: PathLike | None = None
    ) -> dict[str, Any]:
        """What `hanlex evaluate --json` prints, for a file or for records in memory."""
        records = self.read(test, encoding, columns, queries)
        return self.summary(records, self.score(records))

    def summary(self, records: Sequence[Any], scores: Scores) -> dict[str, Any]:
        heading = {"task": self.task, "method": self.method, "items": len(records)}
        return heading | {"metrics": scores.metrics} | scores.details

    def export(self, out: PathLike, overwrite: bool = False, onnx: bool | None = None) -> None:
        """Write a bundle. By default it has ONNX graphs if the method can have them and the extra is installed."""
        from hanlex.exporting import export
        from hanlex.models.saved import open_model

        method = open_model(self.module.folder)[1] if self.runtime == "onnx" else self.module
        export(Path(out), self.card, method, overwrite, onnx)
