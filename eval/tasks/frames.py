"""Metrics of `frames`. A pair is right if the treebank has the noun as the verb's subject or object."""

from typing import Any

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.dependency_treebanks import noun_verb_arcs, read_dependencies
from hanlex.data.records.text_items import read_text_items
from hanlex.eval.scores import Counts, f1_of_counts, item_by_item, share
from hanlex.eval.task import Task


def count(sentence: Analysis, result: dict[str, Any]) -> list[float]:
    places = [(span["start"], span["end"]) for span in result["spans"]]
    found, gold = {places[link["from"]] + places[link["to"]] for link in result["links"]}, noun_verb_arcs(sentence)
    has_both = {"N", "V"} <= set(sentence.categories)
    return [len(found & gold), len(found), len(gold), has_both and bool(found), has_both]


def summarize(sums: Counts) -> dict[str, float]:
    return f1_of_counts(sums[:3]) | {"coverage": share(*sums[3:])}


TASK = Task(
    read=read_dependencies,
    describe=lambda sentences: {"noun_verb_arcs": sum(len(noun_verb_arcs(one)) for one in sentences)},
    item=lambda sentence: sentence.text,
    expected=lambda one: [f"{one.text[a:b]} → {one.text[c:d]}" for a, b, c, d in sorted(noun_verb_arcs(one))],
    judge=item_by_item(count, summarize),
    shape="spans",
    read_items=read_text_items,
    has_fields=True,
)
