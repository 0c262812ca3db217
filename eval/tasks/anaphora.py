"""Metrics of `anaphora`. A link is right if it leads to a mention of the pronoun's entity.

Where only two names are marked, as in GAP, each pair of the pronoun and a name is judged, by the end of the chain.
"""

import re
from typing import Literal

from hanlex.core.results import Marking
from hanlex.data.records.coreference import Resolved, describe_resolved, read_resolved, read_resolver_items
from hanlex.eval.scores import Counts, f1_of_counts, item_by_item, share
from hanlex.eval.task import Task


def count(record: Resolved, result: Marking) -> list[float]:
    places = [(span["start"], span["end"]) for span in result["spans"]]
    anaphors = record.anaphors()
    end: Literal["to", "referent"] = "to" if record.is_complete else "referent"
    links = [
        (anaphors[place], record.entity_of(places[link[end]]))
        for link in result["links"]
        if (place := places[link["from"]]) in anaphors
    ]
    predicted = sum(record.is_complete or linked_entity is not None for _, linked_entity in links)
    wanted = len(anaphors) if record.is_complete else record.entities[:-1].count(record.entities[-1])
    pleonastic_starts = {span["start"] for span in result["spans"] if span["label"] == "PLEONASTIC"}
    it_starts = (
        [] if record.pleonastic is None else [match.start() for match in re.finditer(r"(?i)\bit\b", record.text)]
    )
    right_pleonastic = sum((start in pleonastic_starts) == (start in (record.pleonastic or ())) for start in it_starts)
    return [
        sum(entity == linked_entity for entity, linked_entity in links),
        predicted,
        wanted,
        right_pleonastic,
        len(it_starts),
    ]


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
    expected=lambda record: [
        f"{record.text[a:b]} at {a} → {record.text[slice(*record.mentions[record.entities.index(entity)])]}"
        for (a, b), entity in record.anaphors().items()
    ],
    judge=item_by_item(count, summarize),
    shape="spans",
    read_items=read_resolver_items,
    has_fields=True,
)
