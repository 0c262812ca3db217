"""Metrics of `metaphor`. A label may join several domains with slashes, and sharing one of them is partly right."""

from hanlex.data.results import Ranking
from hanlex.data.senses import metaphors
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task


def count(metaphor: metaphors.Metaphor, result: Ranking) -> list[float]:
    found = result["output"] or ""
    return [1, found == metaphor.domain, not set(found.split("/")).isdisjoint(metaphor.domain.split("/"))]


def summarize(sums: Counts) -> dict[str, float]:
    return {"accuracy": share(sums[1], sums[0]), "partly_right": share(sums[2], sums[0])}


TASK = Task(
    read=metaphors.read_metaphors,
    read_training=metaphors.read_examples,
    describe=metaphors.describe_examples,
    item=lambda one: {"source_word": one.source_word, "target_word": one.target_word, "text": one.text},
    judge=item_by_item(count, summarize),
    read_items=metaphors.read_metaphor_items,
    has_fields=True,
    needs_no_labels=True,
    run_shows=True,
)
