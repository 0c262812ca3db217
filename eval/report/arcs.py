"""Dependency trees in a report: the true and the found one as SVG, with the arcs that differ in red."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple

from hanlex.data.records.dependency_trees import DependencyTree
from hanlex.eval.report.markup import Markup, tag
from hanlex.eval.scores import Scores

Place = tuple[int, int]  # of a word, in its paragraph

_STEP, _MARGIN = 18, 14
_RIGHT, _WRONG = "#888", "#c22"


class Arc(NamedTuple):
    place: Place
    head: Place | None
    relation: str
    word: str
    tag: str
    score: float = 1.0

    @property
    def key(self) -> tuple[Place, Place | None, str]:
        """What LAS compares."""
        return self.place, self.head, self.relation.partition(":")[0]


def has_trees(scores: Scores) -> bool:
    return bool(scores.records) and isinstance(scores.records[0], DependencyTree)


def arcs_of(tree: DependencyTree, result: Mapping[str, Any]) -> tuple[list[Arc], list[Arc]]:
    """The true ones, and those found for the words that start in the sentence."""
    shift = result["start"]
    places = [None, *((shift + start, shift + end) for start, end in zip(tree.starts, tree.ends, strict=True))]
    rows = zip(places[1:], tree.heads, tree.relations, tree.words, tree.upos, strict=True)
    true = [Arc(place, places[head], relation, word, upos) for place, head, relation, word, upos in rows if place]
    found = []
    for words in (sentence["words"] for sentence in result["sentences"]):
        places = [None, *((word["start"], word["end"]) for word in words)]
        found += [
            Arc(
                (word["start"], word["end"]),
                places[word["head"]],
                word["deprel"],
                word["text"],
                word["upos"] or "_",
                word["score"],
            )
            for word in words
            if shift <= word["start"] < shift + len(tree.text)
        ]
    return true, found


def worst_trees(scores: Scores, count: int) -> Iterator[Markup]:
    """The sentences with the lowest LAS."""
    for number in scores.by_item.argsort(kind="stable")[:count].tolist():
        true, found = arcs_of(scores.records[number], scores.results[number])
        if differing := {arc.key for arc in true} ^ {arc.key for arc in found}:
            figures = (
                tag("div", _drawn(name, arcs, differing), class_="wide")
                for name, arcs in (("Expected", true), ("Found", found))
            )
            yield tag("section", tag("h3", scores.records[number].text[:400]), *figures)


def _drawn(name: str, arcs: Sequence[Arc], wrong: Set[object]) -> Markup:
    centres, width = {}, 80.0
    for arc in arcs:
        size = _MARGIN + max(map(_width, (arc.word, arc.tag, arc.relation)))
        centres[arc.place], width = round(width + size / 2), width + size
    numbers = {place: number for number, place in enumerate(centres)}
    reaches = {arc: sorted((numbers[arc.place], numbers[arc.head])) for arc in arcs if arc.head and arc.head in numbers}
    levels, of_arc = [0] * len(numbers), {}
    for arc, (first, stop) in sorted(reaches.items(), key=lambda pair: pair[1][1] - pair[1][0]):
        of_arc[arc] = 1 + max(levels[first:stop], default=0)
        levels[first:stop] = [of_arc[arc]] * (stop - first)
    base = _STEP * (max(levels, default=0) + 2)
    parts = [tag("text", name, x=36, y=base + 15, font_weight=600)]
    for arc in arcs:
        to, colour = centres[arc.place], _WRONG if arc.key in wrong else _RIGHT
        start = centres[arc.head] + (5 if arc.head < arc.place else -5) if arc.head and arc in of_arc else to
        top = base - _STEP * of_arc[arc] if arc in of_arc else _MARGIN  # the root, or a head in another sentence
        parts += [
            tag("path", d=f"M{start} {base}V{top}H{to}V{base}m-3 -5l3 5l3 -5", fill="none", stroke=colour),
            tag("text", arc.relation, x=(start + to) // 2, y=top - 3, fill=colour, font_size=11),
            tag("text", arc.word, x=to, y=base + 15),
            tag("text", arc.tag, x=to, y=base + 30, fill=_RIGHT, font_size=11),
        ]
    return tag("svg", *parts, width=round(width), height=base + 38, text_anchor="middle", role="img", aria_label=name)


def _width(text: str) -> float:
    return sum(13 if character > "\u2e7f" else 7.5 for character in text)
