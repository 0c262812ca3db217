"""Metrics of the span tasks. A span is right if its place and its label both are, as in seqeval."""

from collections.abc import Sequence
from functools import partial

from hanlex.core.results import Marking
from hanlex.data.records.annotated_sentences import read_sentences, stream_sentences
from hanlex.data.records.sentence_items import read_sentence_items
from hanlex.eval.scores import Judge, f1_of_counts, item_by_item
from hanlex.eval.task import Task
from hanlex.text.sentences import Sentence, describe_sentences


def count(sentence: Sentence, result: Marking) -> Sequence[float]:
    gold = set(zip(*sentence.spans or (), strict=True))
    right = sum((span["start"], span["end"], span["label"]) in gold for span in result["spans"])
    return right, len(result["spans"]), len(gold)


def span_task(name: str, judge: Judge | None = None) -> Task:
    """A task that marks spans in annotated sentences, by default scored by span F1."""
    return Task(
        read=partial(read_sentences, task=name),
        stream=partial(stream_sentences, task=name),
        describe=describe_sentences,
        item=lambda sentence: sentence._replace(spans=None),
        judge=judge or item_by_item(count, f1_of_counts),
        shape="spans",
        read_items=partial(read_sentence_items, task=name),
        has_fields=True,
    )
