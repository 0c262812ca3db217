"""Explanations as paths through HowNet (Choi, Kim, Miyazaki, Goto and Kim), by the algorithm Crossover."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import Candidate, Ranking, Rows, ranking_of
from hanlex.data.records.questions import KnowledgeBase, all_asked
from hanlex.data.resources.hownet import HowNet, read_converses, read_hownet
from hanlex.models.layers.shortest_paths import distances_from
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.query_words import read_dictionary
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.answer.causal_paths.connectability import Connectability
from hanlex.models.tasks.answer.causal_paths.crossover import CONCEPT, ENTERING, Place, is_event, steps_of
from hanlex.models.tasks.answer.causal_paths.explanations import facts_of, path_text, word_for
from hanlex.models.tasks.answer.causal_paths.question_concepts import QuestionReader
from hanlex.text.index_terms import words_of
from hanlex.text.vocabulary import Vocabulary

_MOST_STEPS = 40
_MOST_MIDPOINTS = 200  # places that a path may go through
_OFF_TOPIC_COST = 12.0  # the cost of turning on what has nothing to do with the question's verb
_RELEVANCE = 0.9  # how much cheaper a concept is for having the verb among its features
_NO_EVENT_COST = 10.0  # the cost of a path with no event


@dataclass
class PathSettings:
    """The search.

    Args:
        dictionary: Chinese words with their English. Without it, an English question must use the sememes' names.
        level: How far Crossover may go: 1 features, 2 inverses and hypernyms, 3 sisters.
    """

    dictionary: str | None
    level: int

    def __post_init__(self) -> None:
        require_between(self, 1, 3, "level")


class CausalPaths(Method, TableModule):
    Settings = PathSettings
    settings: PathSettings
    adjustable = ("level",)
    steps: Tensor  # [source + target + level, steps]
    costs: Tensor  # [steps]

    def __init__(self, settings: PathSettings) -> None:
        super().__init__(settings)
        self.register_buffer("steps", torch.empty(3, 0, dtype=torch.long))
        self.register_buffer("costs", torch.empty(0))
        self._use(HowNet(), {}, {}, [])

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        if not isinstance(train[0], KnowledgeBase):
            raise HanlexError("answer/causal-paths answers from HowNet. Name its folder with --data.train.")
        folder = Path(train[0].folder)
        english = dict[str, list[str]]()
        net = read_hownet(folder)
        converses = read_converses(folder)
        for gloss, word in read_dictionary(self.settings.dictionary, "HAN") if self.settings.dictionary else ():
            if len(words := words_of(gloss.strip().removeprefix("to "))) == 1 and word in net.glossary:
                english.setdefault(words[0], []).append(word)

        def build() -> None:
            steps = list(steps_of(Connectability(net), converses))
            places = Vocabulary(place for step in steps for place in step[:2])
            self._use(net, converses, english, places.entries)
            self.steps = self.tensor(
                np.array(
                    [(places.index[step.source], places.index[step.target], step.level) for step in steps]
                ).T.copy()
            )
            self.costs = self.tensor(np.array([step.cost for step in steps], dtype=np.float32))

        yield once("graph", build)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        results = []
        for item, asked in zip(items, all_asked(items), strict=True):
            words = self.reader.understood(asked.text)
            verbs = [word for word in words if self.reader.is_event(word[1])]
            ends = [word for word in words if word not in verbs][:2]
            ends += verbs[:1] * (len(ends) == 1)
            candidates = self._explained(ends, verbs[0][1] if verbs else None)[:top_k] if len(ends) == 2 else []
            result = ranking_of(item, candidates)
            if candidates:
                first, last = ends[0][1], ends[1][1]
                result["similarity"] = self.connectability.similarities(first, last)
                result["paths"] = self.path_counts(first, last)
            results.append(result)
        return results

    def _explained(self, ends: Sequence[tuple[str, str]], verb: str | None) -> list[Candidate]:
        """The paths of each level in turn. One that fills no event's roles is the weak answer, and comes last."""
        first, last = (self.places.index.get(Place(CONCEPT, concept)) for _, concept in ends)
        if first is None or last is None or first == last:
            return []
        sources, targets, levels = self.steps
        nearness = self._nearness(verb)
        by_sememes = dict[tuple[str, ...], tuple[bool, float, int, list[Place]]]()
        # However many concepts share a feature, few of them have to do with the verb as well.
        is_feature = self.tensor(self._kinds == CONCEPT)[sources]
        relevance = torch.zeros_like(nearness).scatter_reduce_(
            0, sources[is_feature], nearness[targets[is_feature]], "amax"
        )
        costs = self.costs * (1 - _RELEVANCE * relevance[targets] ** 2)
        detours = _OFF_TOPIC_COST * (1 - nearness)
        is_inverse = self.tensor(self._kinds == CONCEPT)[targets] & (targets != last)
        for level in range(1, self.settings.level + 1):
            allowed = (levels <= level) & (~is_inverse | (level > 1)) & (targets != first) & (sources != last)
            for cost, path in self._paths(first, last, sources[allowed], targets[allowed], costs[allowed], detours):
                events = [
                    place.name for place in path if place.kind != CONCEPT and is_event(self.connectability, place.name)
                ]
                by_sememes.setdefault(
                    tuple(dict.fromkeys(place.name for place in path if place.kind != CONCEPT)),
                    (not events, cost, level, path),
                )
        ordered = sorted(by_sememes.values(), key=lambda entry: entry[:3])
        return [
            self._candidate(path, cost + _NO_EVENT_COST * is_weak, level, ends)
            for is_weak, cost, level, path in ordered
        ]

    def _nearness(self, verb: str | None) -> Tensor:
        """[places] from 0 to 1: how like the verb, or the converse of it or its hypernym, each event is."""
        nearness = np.zeros(len(self.places), dtype=np.float32)
        verb_sememe = self.connectability.features[verb][0].sememe if verb else ""
        related_events = [
            verb_sememe,
            *(
                self.converses[sememe]
                for sememe in self.connectability.net.lineage(verb_sememe)[:2]
                if sememe in self.converses
            ),
        ]
        for sememe, places in self._events.items():
            nearness[places] = (
                max(self.connectability.path_similar(sememe, event) for event in related_events) ** 2 if verb else 1
            )
        return self.tensor(nearness)

    def _paths(
        self, first: int, last: int, sources: Tensor, targets: Tensor, costs: Tensor, detours: Tensor
    ) -> Iterator[tuple[float, list[Place]]]:
        """The cheapest through each of the best places."""
        searches = []
        for start, edges in ((first, (sources, targets)), (last, (targets, sources))):
            starts = costs.new_full((len(self.places),), math.inf)
            starts[start] = 0
            searches.append(distances_from(starts, *edges, costs, _MOST_STEPS))
        totals, through = (searches[0][0] + searches[1][0] + detours).sort(stable=True)
        before, after = (nodes.tolist() for _, nodes in searches)
        for total, middle in zip(totals[:_MOST_MIDPOINTS].tolist(), through[:_MOST_MIDPOINTS].tolist(), strict=True):
            path = [middle]
            while before[path[0]] >= 0:
                path.insert(0, before[path[0]])
            while after[path[-1]] >= 0:
                path.append(after[path[-1]])
            places = [self.places.entries[number] for number in path]
            visits = [visit for visit, _ in groupby((place.kind == CONCEPT, place.name) for place in places)]
            if (path[0], path[-1]) == (first, last) and len(set(visits)) == len(visits):
                yield total, places

    def _candidate(self, path: list[Place], cost: float, level: int, ends: Sequence[tuple[str, str]]) -> Candidate:
        words = {
            place.name: word_for(place.name, self.connectability, self._translated)
            for place in path
            if place.kind == CONCEPT
        }
        words |= {concept: word for word, concept in ends}
        return {
            "text": path_text(path, words),
            "score": round(math.exp(-cost / 10), 6),
            "evidence": "; ".join(facts_of(path, words, self.connectability)),
            "level": level,
        }

    def path_counts(self, first: str, last: str, longest: int = 3) -> list[int]:
        """The walks between two concepts that pass one sememe, two, and so on."""
        walks = self._walks([first], longest)
        return [int(counts[self.places.index[Place(CONCEPT, last)], 0]) for counts in walks]

    def table(self) -> Rows:
        """How many concepts are reached from each concept that is a single sememe."""
        bare = [entry.name for entry in self.places.entries if entry.kind == CONCEPT and "," not in entry.name]
        rows = Rows()
        for first in range(0, len(bare), 128):
            reached = torch.stack([(counts > 0).sum(0) for counts in self._walks(bare[first : first + 128], 3)], 1)
            rows += [
                {"concept": name} | {f"reached_in_{size}": count for size, count in enumerate(counts, 1)}
                for name, counts in zip(bare[first:], reached.tolist(), strict=False)
            ]
        return rows

    def _walks(self, concepts: Sequence[str], longest: int) -> Iterator[Tensor]:
        """[places, concepts] for each length, by products with the sparse matrix of concepts and their sememes."""
        sources, targets, _ = self.steps
        is_feature = self.tensor(self._kinds == CONCEPT)[sources]
        sememes = self.tensor(self._sememes)[targets[is_feature]]
        ones = sememes.new_ones(len(sememes), dtype=torch.float64)
        uses = SparseRows.from_entries(sources[is_feature], sememes, ones, len(self.places))
        users = uses.transposed(int(self._sememes.max()) + 1)
        walks = ones.new_zeros(len(self.places), len(concepts))
        for column, concept in enumerate(concepts):
            walks[self.places.index[Place(CONCEPT, concept)], column] = 1
        for _ in range(longest):
            walks = uses.times(users.times(walks))
            yield walks

    def _use(self, net: HowNet, converses: dict[str, str], english: dict[str, list[str]], places: list[Place]) -> None:
        self.connectability = Connectability(net)
        self.places = Vocabulary(places)
        self.converses, self.english = converses, english
        self._kinds = np.array([place.kind for place in places])
        self._translated = {word for translations in english.values() for word in translations}
        names = [place.name if place.kind != CONCEPT else "" for place in places]
        self._sememes = Vocabulary(names).encode([names])[0]
        self._events = dict[str, list[int]]()
        self.reader = QuestionReader(self.connectability, english)
        for number, place in enumerate(places):
            if place.kind == ENTERING and is_event(self.connectability, place.name):
                self._events.setdefault(place.name, []).append(number)

    def get_extra_state(self) -> dict[str, str]:
        return {
            "hownet": self.connectability.net.packed(),
            "graph": json.dumps([self.converses, self.english, self.places.entries], ensure_ascii=False),
        }

    def set_extra_state(self, state: dict[str, str]) -> None:
        converses, english, places = json.loads(state["graph"])
        self._use(HowNet.unpacked(state["hownet"]), converses, english, [Place(*place) for place in places])
