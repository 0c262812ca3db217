"""Metrics of `ellipsis`: over all labelled predicates, and without those that nobody could link."""

from hanlex.core.results import Ranking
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


def count(paragraph: Paragraph, result: Ranking) -> list[float]:
    predicted = [
        (label, predicate["role"])
        for label, predicate in zip(paragraph.labels, result["predicates"], strict=True)
        if predicate["role"] != NEITHER
    ]
    right = sum(label == role for label, role in predicted)
    wanted = sum(label in (SUBJECT, OBJECT) for label in paragraph.labels)
    return [right, len(predicted), sum(label != UNLINKED for label, _ in predicted), wanted]


def summarize(sums: Counts) -> dict[str, float]:
    right, predicted, predicted_of_linked, wanted = sums
    linked = f1_of_counts([right, predicted_of_linked, wanted])
    return f1_of_counts([right, predicted, wanted]) | {
        "f1_linked": linked["f1"],
        "precision_linked": linked["precision"],
    }


TASK = Task(
    read=read_paragraphs,
    describe=describe_paragraphs,
    item=lambda paragraph: paragraph.item,
    expected=lambda paragraph: [
        f"{paragraph.text[offset:].split()[0]}: {label}"
        for offset, label in zip(paragraph.predicates, paragraph.labels, strict=True)
    ],
    judge=item_by_item(count, summarize),
    read_items=read_text_items,
    has_fields=True,
)
