"""HowNet as a graph to trace explanations in. Each step has a cost, and the level of Crossover that allows it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hanlex.data.resources.hownet import Feature
from hanlex.models.tasks.answer.causal_paths.connectability import Connectability

CONCEPT, ENTERING, LEAVING = range(3)

_OPPOSITE = ({"*", "$"}, {"agent", "$"})
_CLOSE = ("", "*", "$", "#", "@", "agent", "patient", "possession", "content")
_CLIMB, _CONVERSE, _SISTER = 2.5, 0.5, 1.0
_NO_SWITCH = 1.0
_NO_EVENT, _ASIDE = 1.0, 4.0


class Place(NamedTuple):
    """A concept; or a sememe with the pointer by which a path enters or leaves it."""

    kind: int
    name: str
    mark: str = ""


class Step(NamedTuple):
    source: Place
    target: Place
    cost: float
    level: int


def is_event(links: Connectability, sememe: str) -> bool:
    return links.net.lineage(sememe)[-1].startswith("event")


def steps_of(links: Connectability, converses: Mapping[str, str]) -> Iterator[Step]:
    """A step is dearer the more ways there are to take it, so a path prefers what is specific."""
    uses = Counter(feature for features in links.features.values() for feature in features)
    marks = defaultdict[str, set[str]](set)
    for concept, features in links.features.items():
        for mark, sememe in features:
            if "^" not in mark:  # which negates
                marks[sememe].add(mark)
                aside = 0 if mark in _CLOSE else _ASIDE
                yield Step(Place(CONCEPT, concept), Place(ENTERING, sememe, mark), 0.5 + aside, 1)
                rarity = math.log(uses[Feature(mark, sememe)]) / (3 if mark else 1.5) + 1 / len(links.words[concept])
                rarity += 0 if links.path(concept)[0].startswith(("entity", "event")) else _ASIDE
                yield Step(Place(LEAVING, sememe, mark), Place(CONCEPT, concept), rarity + aside, 1)
    for sememe in dict.fromkeys([*marks, *links.net.parents, *links.net.parents.values()]):
        own, plain = sorted(marks[sememe] | {""}), 0 if is_event(links, sememe) else _NO_EVENT
        for entering in own:
            here = Place(ENTERING, sememe, entering)
            for leaving in own:
                cost = plain + (0 if {entering, leaving} in _OPPOSITE else _NO_SWITCH)
                # Two things of one class need have nothing to do with each other.
                yield Step(here, Place(LEAVING, sememe, leaving), cost + _ASIDE * (not entering), 1)
            if parent := links.net.parents.get(sememe):
                yield Step(here, Place(ENTERING, parent), _CLIMB, 2)
                yield Step(Place(LEAVING, parent), Place(LEAVING, sememe, entering), _CLIMB, 2)
            if converse := converses.get(sememe):
                yield Step(here, Place(LEAVING, converse), _CONVERSE, 2)
            # A sememe is a word too, whose own definition has further features.
            for definition in links.net.definitions(sememe.partition("|")[2]):
                if any(one.sememe == sememe for one in links.features[definition]):
                    yield Step(here, Place(CONCEPT, definition), _SISTER, 3)
