"""The tasks: how each one's records are read, and how results are scored against them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hanlex.data import hanja, name_contexts, pairs
from hanlex.data.errors import HanlexError
from hanlex.data.files import PathLike
from hanlex.data.reading.formats import ReadOptions, Source, read_items
from hanlex.eval import hanja as hanja_metrics
from hanlex.eval import name_mining, transliteration
from hanlex.eval.scores import Counts, Scores


@dataclass(frozen=True)
class Task:
    read: Callable[[Source, ReadOptions], list[Any]]
    describe: Callable[[Sequence[Any]], dict[str, object]]  # for `hanlex data check`
    item: Callable[[Any], Any]  # what `predict` is given for a record
    count: Callable[[Any, Any], Sequence[float]]  # from a record and its result
    summarize: Callable[[Counts], dict[str, float]]
    top_k: int = 1  # how many candidates the metrics look at
    read_items: Callable[[PathLike, str | None], Iterator[list[Any]]] = read_items  # for `predict`, in batches
    has_fields: bool = False  # whether an item may be more than a text

    def score(self, predict: Callable[[Sequence[Any], int], list[Any]], records: Sequence[Any]) -> Scores:
        results = predict([self.item(record) for record in records], self.top_k)
        counts = [self.count(record, result) for record, result in zip(records, results, strict=True)]
        return Scores(np.array(counts, dtype=np.float64), self.summarize)


TASKS = {
    "transliterate": Task(
        read=pairs.read_pairs,
        describe=pairs.describe_pairs,
        item=lambda pair: pair.source,
        count=transliteration.count,
        summarize=transliteration.summarize,
        top_k=transliteration.CANDIDATES,
    ),
    "hanja": Task(
        read=hanja.read_entries,
        describe=pairs.describe_pairs,
        item=lambda entry: entry.source,
        count=hanja_metrics.count,
        summarize=hanja_metrics.summarize,
    ),
    "mine-names": Task(
        read=name_contexts.read_records,
        describe=name_contexts.describe_records,
        item=name_contexts.query_for,
        count=name_mining.count,
        summarize=name_mining.summarize,
        read_items=name_contexts.read_queries,
        has_fields=True,
    ),
}


def task_named(name: str) -> Task:
    if name not in TASKS:
        raise HanlexError(f"{name}: no such task. The tasks are: {', '.join(TASKS)}.")
    return TASKS[name]
