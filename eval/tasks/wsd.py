"""Metrics of `wsd`. Any of an occurrence's senses is right, and one with no answer is wrong."""

from hanlex.core.results import Ranking
from hanlex.data.records import occurrences
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task


def count(occurrence: occurrences.Occurrence, result: Ranking) -> list[float]:
    return [1, result["output"] in occurrence.senses, result["output"] is not None]


def summarize(sums: Counts) -> dict[str, float]:
    items, right, answered = sums
    return {"accuracy": share(right, items), "coverage": share(answered, items)}


TASK = Task(
    read=occurrences.read_labelled,
    read_training=occurrences.read_examples,
    stream=occurrences.stream_examples,
    describe=occurrences.describe_examples,
    item=lambda occurrence: occurrence.given,
    expected=lambda occurrence: occurrence.senses,
    judge=item_by_item(count, summarize),
    read_items=occurrences.read_occurrence_items,
    has_fields=True,
)
