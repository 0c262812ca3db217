"""A trained model, as Python programs and the commands use it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hanlex.data import limits
from hanlex.data.errors import HanlexError
from hanlex.data.files import PathLike
from hanlex.data.reading.formats import ReadOptions, Source
from hanlex.eval.scores import Scores
from hanlex.eval.tasks import task_named
from hanlex.models.card import ModelCard

if TYPE_CHECKING:
    from hanlex.models.method import Method

DEFAULT_TOP_K = 5


class Model:
    """Made by `hanlex.load` and `hanlex.fit`. Any number of threads may share one."""

    def __init__(self, card: ModelCard, module: "Method") -> None:
        self.card, self.module = card, module

    def __repr__(self) -> str:
        return f"<hanlex.Model {self.card.name}>"

    @property
    def task(self) -> str:
        return self.card.task

    @property
    def method(self) -> str:
        return self.card.method

    def predict(self, items: Iterable[Any], top_k: int = DEFAULT_TOP_K) -> list[Any]:
        """One result record for each item, in order; or for a corpus, the rows of one table."""
        return self._apply(self.module.predict, items, top_k)

    def score(self, records: Sequence[Any]) -> Scores:
        """The counts behind `evaluate`, for records from `read`."""
        return task_named(self.task).score(partial(self._apply, self.module.predict_for_scoring), records)

    def _apply(self, predict: Callable[[Sequence[Any], int], list[Any]], items: Iterable[Any], top_k: int) -> list[Any]:
        import torch

        if isinstance(items, str | bytes) or (isinstance(items, dict) and task_named(self.task).has_fields):
            raise HanlexError("predict takes a list of items. For a single one, write predict([text])[0].")
        if not 1 <= top_k <= limits.TOP_K:
            raise HanlexError(f"top-k is {top_k}. Choose a value from 1 to the limit of {limits.TOP_K}.")
        items = list(items)
        for number, item in enumerate(items, 1):
            if isinstance(item, str) and len(item) > limits.ITEM_CHARACTERS:
                raise limits.item_too_long(f"item {number}")
            if not (isinstance(item, str) or task_named(self.task).has_fields):
                raise HanlexError(f"item {number}: expected text, but found {type(item).__name__}.")
        with torch.inference_mode():
            return predict(items, top_k)

    def read(self, source: Source, encoding: str | None = None, columns: str | None = None) -> list[Any]:
        """The task's records, by default from the same columns as the model was trained on."""
        return task_named(self.task).read(source, ReadOptions(encoding, columns, self.card.columns))

    def evaluate(self, test: Source, encoding: str | None = None, columns: str | None = None) -> dict[str, Any]:
        """What `hanlex evaluate --json` prints, for a file or for records in memory."""
        records = self.read(test, encoding, columns)
        metrics = self.score(records).metrics
        return {"task": self.task, "method": self.method, "items": len(records), "metrics": metrics}

    def export(self, out: PathLike, overwrite: bool = False) -> None:
        """Write a bundle."""
        from hanlex.models.bundle import write_bundle

        write_bundle(Path(out), self.card, self.module.state_dict(), overwrite)
