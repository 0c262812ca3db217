"""The tasks: how each one's records are read, and how results are scored against them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from hanlex.data import hanja, name_contexts, pairs
from hanlex.data.errors import HanlexError
from hanlex.data.files import PathLike
from hanlex.data.reading.formats import ReadOptions, Source, read_items
from hanlex.data.sequence import corpora, mentions
from hanlex.data.sequence.annotated import read_sentences
from hanlex.data.sequence.items import read_sentence_items
from hanlex.data.sequence.sentences import describe_sentences
from hanlex.eval import hanja as hanja_metrics
from hanlex.eval import name_mining, new_words, spans, tagging, transliteration
from hanlex.eval.scores import Counts, Scores


def _read_lines(path: PathLike, options: ReadOptions) -> Iterator[list[str]]:
    return read_items(path, options.encoding)


@dataclass(frozen=True)
class Task:
    read: Callable[[Source, ReadOptions], list[Any]]
    describe: Callable[[Sequence[Any]], dict[str, object]]  # for `hanlex data check`
    item: Callable[[Any], Any]  # what `predict` is given for a record
    count: Callable[[Any, Any], Any]  # from a record and its result; for a table, from all records and the table
    summarize: Callable[[Counts], dict[str, float]]
    shape: Literal["ranking", "spans", "table"] = "ranking"
    top_k: int = 1  # how many candidates the metrics look at
    read_items: Callable[[PathLike, ReadOptions], Iterator[list[Any]]] = _read_lines  # for `predict`, in batches
    has_fields: bool = False  # whether an item may be more than a text
    needs_no_labels: bool = False  # whether `hanlex run` takes it

    def score(self, predict: Callable[[Sequence[Any], int], list[Any]], records: Sequence[Any]) -> Scores:
        results = predict([self.item(record) for record in records], self.top_k)
        if self.shape == "table":
            counts = self.count(records, results)
        else:
            counts = [self.count(record, result) for record, result in zip(records, results, strict=True)]
        return Scores(np.array(counts, dtype=np.float64), self.summarize)


def _span_task(name: str) -> Task:
    metrics = tagging if name == "tag" else spans
    return Task(
        read=partial(read_sentences, task=name),
        describe=describe_sentences,
        item=lambda sentence: sentence._replace(spans=None),
        count=metrics.count,
        summarize=metrics.summarize,
        shape="spans",
        read_items=partial(read_sentence_items, task=name),
        has_fields=True,
    )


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
        needs_no_labels=True,
    ),
    "segment": replace(
        _span_task("segment"), item=lambda sentence: sentence.text, read_items=_read_lines, has_fields=False
    ),
    "new-words": Task(
        read=corpora.read_corpus,
        describe=describe_sentences,
        item=lambda sentence: sentence.text,
        count=new_words.count,
        summarize=spans.summarize,
        shape="table",
        read_items=corpora.read_texts,
        needs_no_labels=True,
    ),
    "tag": _span_task("tag"),
    "ner": _span_task("ner"),
    "entity-type": replace(_span_task("ner"), read=mentions.read_entities, item=mentions.without_types),
    "chunk": _span_task("chunk"),
}


def task_named(name: str) -> Task:
    if name not in TASKS:
        raise HanlexError(f"{name}: no such task. The tasks are: {', '.join(TASKS)}.")
    return TASKS[name]
