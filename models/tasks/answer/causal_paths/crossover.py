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
_CLIMB = 2.5
_CONVERSE = 0.5
_SISTER = 1.0
_NO_SWITCH = 1.0
_NO_EVENT, _ASIDE = 1.0, 4.0


class Place(NamedTuple):
    """A concept; or a sememe with the pointer by which a path enters or leaves it."""

    kind: int
    name: str
    mark: str = ""  # the pointer


class Step(NamedTuple):
    source: Place
    target: Place
    cost: float
    level: int


def is_event(connectability: Connectability, sememe: str) -> bool:
    return connectability.net.lineage(sememe)[-1].startswith("event")


def steps_of(connectability: Connectability, converses: Mapping[str, str]) -> Iterator[Step]:
    """A step is dearer the more ways there are to take it, so a path prefers what is specific."""
    uses = Counter(feature for features in connectability.features.values() for feature in features)
    pointers = defaultdict[str, set[str]](set)
    for concept, features in connectability.features.items():
        for pointer, sememe in features:
            if "^" not in pointer:  # which negates
                pointers[sememe].add(pointer)
                aside = 0 if pointer in _CLOSE else _ASIDE
                yield Step(Place(CONCEPT, concept), Place(ENTERING, sememe, pointer), 0.5 + aside, 1)
                rarity = math.log(uses[Feature(pointer, sememe)]) / (3 if pointer else 1.5)
                rarity += 1 / len(connectability.words[concept])
                rarity += 0 if connectability.path(concept)[0].startswith(("entity", "event")) else _ASIDE
                yield Step(Place(LEAVING, sememe, pointer), Place(CONCEPT, concept), rarity + aside, 1)
    for sememe in dict.fromkeys([*pointers, *connectability.net.parents, *connectability.net.parents.values()]):
        sememe_pointers = sorted(pointers[sememe] | {""})
        plain = 0 if is_event(connectability, sememe) else _NO_EVENT
        for entering in sememe_pointers:
            here = Place(ENTERING, sememe, entering)
            for leaving in sememe_pointers:
                cost = plain + (0 if {entering, leaving} in _OPPOSITE else _NO_SWITCH)
                # Two things of one class need have nothing to do with each other.
                yield Step(here, Place(LEAVING, sememe, leaving), cost + _ASIDE * (not entering), 1)
            if parent := connectability.net.parents.get(sememe):
                yield Step(here, Place(ENTERING, parent), _CLIMB, 2)
                yield Step(Place(LEAVING, parent), Place(LEAVING, sememe, entering), _CLIMB, 2)
            if converse := converses.get(sememe):
                yield Step(here, Place(LEAVING, converse), _CONVERSE, 2)
            # A sememe is a word too, whose own definition has further features.
            for definition in connectability.net.definitions(sememe.partition("|")[2]):
                if any(feature.sememe == sememe for feature in connectability.features[definition]):
                    yield Step(here, Place(CONCEPT, definition), _SISTER, 3)
