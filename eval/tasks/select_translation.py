"""Metrics of `select-translation`: accuracy, over all examples and within each relation."""

from typing import Any

from hanlex.data.bilingual import relations
from hanlex.data.documents.corpus import read_texts
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task


def count(example: relations.Example, result: dict[str, Any]) -> list[float]:
    groups = [True, *(result["relation"] == kind for kind in relations.RELATIONS)]
    return [value for is_in in groups for value in (is_in and result["output"] in example.translations, is_in)]


def summarize(sums: Counts) -> dict[str, float]:
    return {
        name: share(*own) for name, own in zip(("accuracy", *relations.RELATIONS), sums.reshape(-1, 2), strict=True)
    }


TASK = Task(
    read=relations.read_examples,
    read_unlabelled=read_texts,
    describe=lambda examples: {"translations": len({one for example in examples for one in example.translations})},
    item=lambda example: example.given,
    expected=lambda example: example.translations,
    judge=item_by_item(count, summarize),
    read_items=relations.read_cases,
    has_fields=True,
)
