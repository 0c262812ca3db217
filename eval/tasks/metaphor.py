"""Metrics of `metaphor`. A label may join several domains with slashes, and sharing one of them is partly right."""

from hanlex.core.results import Ranking
from hanlex.data.records import metaphors
from hanlex.data.records.label_spellings import plain_name
from hanlex.eval.scores import means
from hanlex.eval.task import Task


def count(metaphor: metaphors.Metaphor, result: Ranking) -> list[float]:
    predicted = plain_name(result["output"] or "")
    wanted = plain_name(metaphor.domain)
    return [predicted == wanted, not set(predicted.split("/")).isdisjoint(wanted.split("/"))]


TASK = Task(
    read=metaphors.read_metaphors,
    read_training=metaphors.read_examples,
    describe=metaphors.describe_examples,
    item=lambda metaphor: {
        "source_word": metaphor.source_word,
        "target_word": metaphor.target_word,
        "text": metaphor.text,
    },
    judge=means(count, "accuracy", "partly_right"),
    read_items=metaphors.read_metaphor_items,
    has_fields=True,
    needs_no_labels=True,
    run_shows=True,
)
