"""The tasks: how each one's records are read, and how results are scored against them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hanlex.data import pairs
from hanlex.data.errors import HanlexError
from hanlex.data.reading.formats import ReadOptions, Source
from hanlex.eval import transliteration
from hanlex.eval.scores import Counts, Scores


@dataclass(frozen=True)
class Task:
    read: Callable[[Source, ReadOptions], list[Any]]
    describe: Callable[[Sequence[Any]], dict[str, object]]  # for `hanlex data check`
    item: Callable[[Any], Any]  # what `predict` is given for a record
    count: Callable[[Any, Any], Sequence[float]]  # from a record and its result
    summarize: Callable[[Counts], dict[str, float]]
    top_k: int = 1  # how many candidates the metrics look at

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
}


def task_named(name: str) -> Task:
    if name not in TASKS:
        raise HanlexError(f"{name}: no such task. The tasks are: {', '.join(TASKS)}.")
    return TASKS[name]
