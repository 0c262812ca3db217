"""The tasks: how each one's records are read, and how results are scored against them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from hanlex.data import hanja, name_contexts, pairs
from hanlex.data.documents import collection, judgements, labelled
from hanlex.data.documents.items import read_text_items
from hanlex.data.errors import HanlexError
from hanlex.data.files import PathLike
from hanlex.data.reading.formats import ReadOptions, Source, read_items
from hanlex.data.sequence import corpora, mentions
from hanlex.data.sequence.annotated import read_sentences, stream_sentences
from hanlex.data.sequence.items import read_sentence_items
from hanlex.data.sequence.sentences import describe_sentences
from hanlex.eval import classification, name_mining, new_words, retrieval, spans, tagging, transliteration
from hanlex.eval import hanja as hanja_metrics
from hanlex.eval.scores import Judge, Scores, item_by_item


def _read_lines(path: PathLike, options: ReadOptions) -> Iterator[list[str]]:
    return read_items(path, options.encoding)


@dataclass(frozen=True)
class Task:
    read: Callable[[Source, ReadOptions], list[Any]]
    describe: Callable[[Sequence[Any]], dict[str, object]]  # for `hanlex data check`
    item: Callable[[Any], Any]  # what `predict` is given for a record
    judge: Judge
    shape: Literal["ranking", "spans", "table"] = "ranking"
    top_k: int = 1  # how many candidates the metrics look at
    read_items: Callable[[PathLike, ReadOptions], Iterator[list[Any]]] = _read_lines  # for `predict`, in batches
    has_fields: bool = False  # whether an item may be more than a text
    needs_no_labels: bool = False  # whether `hanlex run` takes it
    # Where training reads other records than scoring does, as search reads documents and not judged queries.
    read_training: Callable[[Source, ReadOptions], list[Any]] | None = None
    stream: Callable[[PathLike, ReadOptions], Iterator[list[Any]]] | None = None  # as `read`, in parts
    retrieves: bool = False  # whether the candidates are documents with ids

    def score(self, predict: Callable[[Sequence[Any], int], list[Any]], records: Sequence[Any]) -> Scores:
        results = predict([self.item(record) for record in records], self.top_k)
        scores = self.judge(records, results)
        return scores if scores.results else replace(scores, records=records, results=results)


def _span_task(name: str) -> Task:
    metrics = tagging if name == "tag" else spans
    return Task(
        read=partial(read_sentences, task=name),
        stream=partial(stream_sentences, task=name),
        describe=describe_sentences,
        item=lambda sentence: sentence._replace(spans=None),
        judge=item_by_item(metrics.count, metrics.summarize),
        shape="spans",
        read_items=partial(read_sentence_items, task=name),
        has_fields=True,
    )


TASKS = {
    "transliterate": Task(
        read=pairs.read_pairs,
        describe=pairs.describe_pairs,
        item=lambda pair: pair.source,
        judge=item_by_item(transliteration.count, transliteration.summarize),
        top_k=transliteration.CANDIDATES,
    ),
    "hanja": Task(
        read=hanja.read_entries,
        describe=pairs.describe_pairs,
        item=lambda entry: entry.source,
        judge=item_by_item(hanja_metrics.count, hanja_metrics.summarize),
    ),
    "mine-names": Task(
        read=name_contexts.read_records,
        describe=name_contexts.describe_records,
        item=name_contexts.query_for,
        judge=item_by_item(name_mining.count, name_mining.summarize),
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
        judge=new_words.judge,
        shape="table",
        read_items=corpora.read_texts,
        needs_no_labels=True,
    ),
    "tag": _span_task("tag"),
    "ner": _span_task("ner"),
    "entity-type": replace(_span_task("ner"), read=mentions.read_entities, stream=None, item=mentions.without_types),
    "chunk": _span_task("chunk"),
    "classify": Task(
        read=labelled.read_labelled,
        stream=labelled.stream_labelled,
        describe=labelled.describe_labelled,
        item=lambda record: record.text,
        judge=classification.judge,
        read_items=read_text_items,
        has_fields=True,
    ),
    "search": Task(
        read=judgements.read_judged,
        read_training=collection.read_collection,
        describe=collection.describe_collection,
        item=lambda query: query.text,
        judge=item_by_item(retrieval.count, retrieval.summarize),
        top_k=retrieval.DEPTH,
        read_items=read_text_items,
        has_fields=True,
        retrieves=True,
    ),
}


def task_named(name: str) -> Task:
    if name not in TASKS:
        raise HanlexError(f"{name}: no such task. The tasks are: {', '.join(TASKS)}.")
    return TASKS[name]
