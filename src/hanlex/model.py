"""A trained model, as Python programs and the commands use it."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.core.results import FIXED_INDEX, Evaluation, Hits, IndexChange, Result
from hanlex.core.table_rows import TableRow
from hanlex.data.formats.data_frames import column_values, is_column
from hanlex.data.formats.file_lists import as_source
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.records.collection import added_documents
from hanlex.data.records.memory_items import checked_items
from hanlex.eval.scores import Scores
from hanlex.eval.tasks import task_named
from hanlex.models.bundle import Provenance
from hanlex.models.card import ModelCard
from hanlex.models.device_needs import explaining_mps
from hanlex.models.languages import warn_of_other_language
from hanlex.models.runtime.runner import Runner

if TYPE_CHECKING:
    from hanlex.models.indexing.engine import Engine
    from hanlex.models.method import Method

DEFAULT_TOP_K = 5

Output = TypeVar("Output")


class Model:
    """A trained model, from `hanlex.load` or `hanlex.fit`. Any number of threads may share one.

    Attributes:
        card: The task, the method, its settings and its dev scores.
        module: The `Method`, which is a `torch.nn.Module`; or the `Runner` of its ONNX graphs.
        provenance: A ready model's name, sources and licences. None for any other model.
    """

    def __init__(self, card: ModelCard, module: "Method | Runner", provenance: Provenance | None = None) -> None:
        self.card = card
        self.provenance = provenance
        self.module: Any = module  # each method has attributes of its own

    def __repr__(self) -> str:
        return f"<hanlex.Model {self.card.name}>"

    @property
    def task(self) -> str:
        """Such as "ner"."""
        return self.card.task

    @property
    def method(self) -> str:
        """Such as "crf"."""
        return self.card.method

    @property
    def runtime(self) -> str:
        """What runs the model: "onnx", "torch", or for a search index and a bundle with no graph "numpy"."""
        return self.module.runtime if isinstance(self.module, Runner) else "torch"

    def predict(
        self,
        items: Iterable[object],
        top_k: int = DEFAULT_TOP_K,
        columns: str | None = None,
        filter: Mapping[str, Any] | None = None,
    ) -> list[Result]:
        """Apply the model.

        Args:
            items: Texts. Tasks whose items have several fields also take dictionaries, as their manual pages say.
                A table or a column of pandas, Polars or Arrow is taken too. A missing value gets an empty result.
            top_k: The most candidates for each item.
            columns: The columns of a table to read, by name or number from 1. By default, their headings decide.
            filter: For search, what the documents' fields must be, such as `{"lang": "ko", "tag": ["a", "b"],
                "year": {"gte": 2020}}`. A query that is a dictionary may have a "filter" of its own too.

        Returns:
            A dictionary for each item, in order. A `Ranking` has `input`, `output` (the best text, or None) and
            `candidates`, each with its `text` and `score`. A `Marking` has `input` and `spans`, each with `start`,
            `end`, `text`, `label` and `score`. A `Document` has `input` and `sentences`, each with its `words`.
            A task that works on a whole corpus gives the rows of one table.

        Example:
            >>> model = hanlex.fit("transliterate/joint-ngram", [("maria", "마리아"), ("roma", "로마")])
            >>> model.predict(["Roma"])[0]["output"]
            '로마'
        """
        predict = partial(self._engine().predict, filter=filter) if filter else self.module.predict
        return self._apply(predict, items, top_k, columns)

    def table(self) -> list[TableRow]:
        """What `hanlex show` prints: the senses, frames, lexicon or rules that the model has learnt.

        Returns:
            A dictionary for each row, with the same keys in all.

        Raises:
            HanlexError: If the method has no table.

        Example:
            >>> model = hanlex.fit("align", [("the house", "das Haus"), ("the book", "das Buch")])
            >>> model.table()[0]["source"], model.table()[0]["target"]
            ('book', 'buch')
        """
        with self.module.inference():
            return self.module.table()

    def retrieve(
        self, queries: Iterable[object], top_k: int = DEFAULT_TOP_K, filter: Mapping[str, Any] | None = None
    ) -> list[Hits]:
        """Search without making snippets, which is faster than `predict`.

        Args:
            queries: Texts, or dictionaries with a "text".
            top_k: The most documents for each query.
            filter: As for `predict`.

        Returns:
            For each query, the `ids` and `scores` of its best documents, as arrays.

        Example:
            >>> index = hanlex.fit("search/bm25", [{"id": "a", "text": "red wine"}, {"id": "b", "text": "green tea"}])
            >>> index.retrieve(["tea"])[0].ids.tolist()
            ['b']
        """
        if not task_named(self.task).retrieves:
            raise HanlexError(f"Only a search model retrieves documents, and this one is for {self.task}.")
        retrieve = partial(self._engine().retrieve, filter=filter) if filter else self.module.predict_for_scoring
        return self._apply(retrieve, queries, top_k)

    def add(self, documents: Source, encoding: str | None = None, columns: str | None = None) -> IndexChange:
        """Add documents to a search index, all or none. Each replaces any that has its id.

        The change is kept in the folder that the model was opened from or trained into, and others who have that open
        see it with their next query.

        Args:
            documents: A file, a folder, a data frame or records, as `fit` takes them. Each needs an id.
            encoding: The file's encoding, where it cannot be told from the content.
            columns: The id and the text; or id, title and text. By default those of training, or else their headings.

        Returns:
            How many were `added` and `replaced`, and how many `documents` the index now has.

        Example:
            >>> index = hanlex.fit("search/bm25", [{"id": "a", "text": "red wine"}])
            >>> index.add([{"id": "b", "text": "green tea"}])["documents"]
            2
        """
        if isinstance(documents, Mapping):
            raise HanlexError("add takes a list of documents. For a single one, write add([document]).")
        index, source = self._engine().index, as_source(documents)
        with self.module.inference():
            return index.change(added_documents(source, ReadOptions(encoding, columns, self.card.columns)))

    def delete(self, ids: Iterable[object]) -> IndexChange:
        """Delete documents from a search index, all or none. The change is kept as that of `add` is.

        Args:
            ids: Those that the index lacks are given back under `not_found`.
        """
        if isinstance(ids, str | bytes):
            raise HanlexError("delete takes a list of ids. For a single one, write delete([id]).")
        with self.module.inference():
            return self._engine().index.change(deleted=map(str, column_values(ids) if is_column(ids) else ids))

    def rebuild(self) -> None:
        """Index the documents that a search index holds anew, so that its topics and translations fit them again."""
        with self.module.inference():
            self._engine().index.rebuild()

    def _engine(self) -> "Engine":
        if not hasattr(self.module, "engine"):
            raise HanlexError(f"This model is {self.card.name}. {FIXED_INDEX}")
        return self.module.engine

    def score(self, records: Sequence[Any]) -> Scores:
        """The counts behind `evaluate`, for records from `read`."""
        return task_named(self.task).score(partial(self._apply, self.module.predict_for_scoring), records)

    def _apply(
        self,
        predict: Callable[[Sequence[object], int], list[Output]],
        items: Iterable[object],
        top_k: int,
        columns: str | None = None,
    ) -> list[Output]:
        if isinstance(items, str | bytes) or (isinstance(items, dict) and self._is_one_item(items)):
            raise HanlexError("predict takes a list of items. For a single one, write predict([text])[0].")
        task = task_named(self.task)
        most = limits.TOP_K_DOCUMENTS if task.retrieves else limits.TOP_K
        if not 1 <= top_k <= most:
            raise HanlexError(f"top-k is {top_k}. Choose a value from 1 to the limit of {most:,}.")
        trained = None if task.read_training else self.card.columns
        items = checked_items(items, self.task, task.has_fields, ReadOptions(None, columns, trained))
        warn_of_other_language(self.card.name, items)
        with self.module.inference(), explaining_mps(self.card.name):
            return predict(items, top_k)

    def _is_one_item(self, given: dict[Any, Any]) -> bool:
        if self.task == "transliterate":  # where a dictionary's keys may be the names
            return "text" in given and given.keys() <= {"text", "origin"}
        return task_named(self.task).has_fields

    def read(
        self, source: Source, encoding: str | None = None, columns: str | None = None, queries: PathLike | None = None
    ) -> list[Any]:
        """The task's records, for `score`. The arguments are those of `evaluate`."""
        task = task_named(self.task)
        if queries is not None and not task.retrieves:
            raise HanlexError(f"--queries is for search, and this model is for {self.task}.")
        trained = None if task.read_training else self.card.columns
        options = ReadOptions(encoding, columns, trained, queries=os.fspath(queries) if queries else None)
        return task.read(as_source(source), options.for_model(self.card.settings))

    def evaluate(
        self, test: Source, encoding: str | None = None, columns: str | None = None, queries: PathLike | None = None
    ) -> Evaluation:
        """Score the model, as `hanlex evaluate --json` does.

        Args:
            test: A file in the format of the training data, a data frame, or records in memory.
            encoding: The file's encoding, where it cannot be told from the content.
            columns: The columns to read, such as "korean,english" or "2,1". By default, those of training.
            queries: For search, the file with the texts of the queries that the judgements name.

        Returns:
            `task`, `method`, the number of `items`, and `metrics` from 0 to 1, the main one first. A classifier adds
            `classes` and `confusion`.

        Example:
            >>> model = hanlex.fit("transliterate/joint-ngram", [("maria", "마리아"), ("roma", "로마")])
            >>> model.evaluate([("roma", "로마")])["metrics"]["accuracy"]
            1.0
        """
        records = self.read(test, encoding, columns, queries)
        return self.summary(records, self.score(records))

    def summary(self, records: Sequence[Any], scores: Scores) -> Evaluation:
        """What `evaluate` returns, from the results of `read` and `score`."""
        heading = {"task": self.task, "method": self.method, "items": len(records), "metrics": scores.metrics}
        return cast(Evaluation, heading | scores.details)

    def export(self, out: PathLike, overwrite: bool = False, onnx: bool | None = None, int8: bool = False) -> None:
        """Write a bundle: a folder that `hanlex.load` and `hanlex serve` open, with a model card as its README.md.

        Args:
            out: The folder to write.
            overwrite: Replace the bundle that is there.
            onnx: Require ONNX graphs, or leave them out. By default they are written if they can be.
            int8: Store a network's matrices in a quarter of the space, and multiply them as integers in the graphs.
        """
        from hanlex.exporting import export
        from hanlex.models.saved import open_model

        method = open_model(self.module.folder)[1] if isinstance(self.module, Runner) else self.module
        export(Path(out), self.card, method, overwrite, onnx, self.provenance, int8)
