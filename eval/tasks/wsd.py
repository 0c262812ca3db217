"""Metrics of `wsd`. Any of an occurrence's senses is right, and one with no answer is wrong."""

from hanlex.core.results import Ranking
from hanlex.data.records import occurrences
from hanlex.eval.scores import means
from hanlex.eval.task import Task


def count(occurrence: occurrences.Occurrence, result: Ranking) -> list[float]:
    return [result["output"] in occurrence.senses, result["output"] is not None]


TASK = Task(
    read=occurrences.read_labelled,
    read_training=occurrences.read_examples,
    stream=occurrences.stream_examples,
    describe=occurrences.describe_examples,
    item=lambda occurrence: occurrence.given,
    expected=lambda occurrence: occurrence.senses,
    judge=means(count, "accuracy", "coverage"),
    read_items=occurrences.read_occurrence_items,
    has_fields=True,
)
