"""What a task is: how its records are read, and how results are scored against them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from hanlex.core.files import PathLike
from hanlex.data.formats.reading import ReadOptions, Source, read_items
from hanlex.eval.scores import Judge, Scores


def read_lines(path: PathLike, options: ReadOptions) -> Iterator[list[str]]:
    return read_items(path, options.encoding, options.taking("prose"))


@dataclass(frozen=True)
class Task:
    read: Callable[[Source, ReadOptions], list[Any]]
    describe: Callable[[Sequence[Any]], dict[str, object]]  # for `hanlex data check`
    item: Callable[[Any], Any]  # what `predict` is given for a record
    judge: Judge
    shape: Literal["ranking", "spans", "document", "table"] = "ranking"
    top_k: int = 1  # how many candidates the metrics look at
    read_items: Callable[[PathLike, ReadOptions], Iterator[list[Any]]] = read_lines  # for `predict`, in batches
    has_fields: bool = False  # whether an item may be more than a text
    needs_no_labels: bool = False  # whether `hanlex run` takes it
    # Where training reads other records than scoring does, as search reads documents and not judged queries.
    read_training: Callable[[Source, ReadOptions], list[Any]] | None = None
    stream: Callable[[Any, ReadOptions], Iterator[list[Any]]] | None = None  # the training records, in parts
    expected: Callable[[Any], Any] | None = None  # what a report shows of a record, if not all that its item lacks
    read_unlabelled: Callable[[Source, ReadOptions], list[Any]] | None = None  # if it is not read as items are
    shown: int = 1  # how many candidates `predict` prints as text
    run_shows: bool = False  # whether `hanlex run` prints what the model has learnt, and not its predictions
    weighs_items_together: bool = False  # whether an item's result depends on the others that come with it
    retrieves: bool = False  # whether the candidates are documents with ids

    def score(self, predict: Callable[[Sequence[Any], int], list[Any]], records: Sequence[Any]) -> Scores:
        results = predict([self.item(record) for record in records], self.top_k)
        scores = self.judge(records, results)
        return scores if scores.results else replace(scores, records=records, results=results)
