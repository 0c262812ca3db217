"""Metrics of `ellipsis`: over all labelled predicates, and without those that nobody could link."""

from typing import Any

from hanlex.data.records.encyclopedia_paragraphs import (
    NEITHER,
    OBJECT,
    SUBJECT,
    UNLINKED,
    Paragraph,
    describe_paragraphs,
    read_paragraphs,
)
from hanlex.data.records.text_items import read_text_items
from hanlex.eval.scores import Counts, f1_of_counts, item_by_item
from hanlex.eval.task import Task


def count(paragraph: Paragraph, result: dict[str, Any]) -> list[float]:
    said = [
        (label, one["role"])
        for label, one in zip(paragraph.labels, result["predicates"], strict=True)
        if one["role"] != NEITHER
    ]
    right = sum(label == role for label, role in said)
    wanted = sum(label in (SUBJECT, OBJECT) for label in paragraph.labels)
    return [right, len(said), sum(label != UNLINKED for label, _ in said), wanted]


def summarize(sums: Counts) -> dict[str, float]:
    right, said, said_of_linked, wanted = sums
    linked = f1_of_counts([right, said_of_linked, wanted])
    return f1_of_counts([right, said, wanted]) | {"f1_linked": linked["f1"], "precision_linked": linked["precision"]}


TASK = Task(
    read=read_paragraphs,
    describe=describe_paragraphs,
    item=lambda paragraph: paragraph.item,
    expected=lambda one: [
        f"{one.text[at:].split()[0]}: {label}" for at, label in zip(one.predicates, one.labels, strict=True)
    ],
    judge=item_by_item(count, summarize),
    read_items=read_text_items,
    has_fields=True,
)
