"""Metrics of `anaphora`. A link is right if it leads to a mention of the pronoun's entity.

Where only two names are marked, as in GAP, each pair of the pronoun and a name is judged, by the end of the chain.
"""

import re
from typing import Any

from hanlex.data.records.coreference import Resolved, describe_resolved, read_resolved
from hanlex.data.records.text_items import read_text_items
from hanlex.eval.scores import Counts, f1_of_counts, item_by_item, share
from hanlex.eval.task import Task


def count(record: Resolved, result: dict[str, Any]) -> list[float]:
    places = [(span["start"], span["end"]) for span in result["spans"]]
    anaphors, end = record.anaphors(), "to" if record.is_complete else "referent"
    links = [
        (anaphors[place], record.entity_of(places[link[end]]))
        for link in result["links"]
        if (place := places[link["from"]]) in anaphors
    ]
    said = sum(record.is_complete or found is not None for _, found in links)
    wanted = len(anaphors) if record.is_complete else record.entities[:-1].count(record.entities[-1])
    empty = {span["start"] for span in result["spans"] if span["label"] == "PLEONASTIC"}
    its = [] if record.pleonastic is None else [one.start() for one in re.finditer(r"(?i)\bit\b", record.text)]
    told = sum((start in empty) == (start in (record.pleonastic or ())) for start in its)
    return [sum(entity == found for entity, found in links), said, wanted, told, len(its)]


def summarize(sums: Counts) -> dict[str, float]:
    links = f1_of_counts(sums[:3])
    return {
        "f1": links["f1"],
        "success": links["recall"],
        "precision": links["precision"],
        "pleonastic_accuracy": share(*sums[3:]),
    }


TASK = Task(
    read=read_resolved,
    describe=describe_resolved,
    item=lambda record: record.item,
    expected=lambda one: [
        f"{one.text[a:b]} at {a} → {one.text[slice(*one.mentions[one.entities.index(entity)])]}"
        for (a, b), entity in one.anaphors().items()
    ],
    judge=item_by_item(count, summarize),
    shape="spans",
    read_items=read_text_items,
    has_fields=True,
)
