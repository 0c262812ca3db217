"""The four measures of how well two HowNet concepts connect (Choi, Kim, Miyazaki, Goto and Kim)."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from hanlex.data.resources.hownet import Feature, HowNet, features_of

LEVELS = ("path", "feature", "inverse", "sister")

_ROLES = frozenset("*$#@%")


class Connectability:
    """A concept is a definition. A sememe is a concept too."""

    def __init__(self, net: HowNet) -> None:
        self.net, self.words = net, defaultdict[str, list[str]](list)  # of each concept
        for word, senses in net.glossary.items():
            for _, definition in senses:
                self.words[definition].append(word)
        self.features = {definition: features_of(definition) for definition in self.words}
        self.users = defaultdict[str, list[str]](list)  # the concepts that point at each sememe
        for definition, (_, *others) in self.features.items():
            for feature in others:
                self.users[feature.sememe] += [definition] * (feature.mark in _ROLES)
        self.path = lru_cache(2**16)(self._path)

    def _path(self, concept: str) -> tuple[str, ...]:
        """From the top. A concept that has features is a node of its own under its first."""
        main, *others = self._features(concept)
        return (*reversed(self.net.lineage(main.sememe)), *[concept] * bool(others))

    def path_similar(self, concept: str, other: str) -> float:
        first = self.path(concept)
        second = self.path(other)
        return 2 * len(set(first) & set(second)) / (len(first) + len(second))

    def feature_similar(self, concept: str, other: str) -> float:
        return self._best(self._expanded(concept), self._expanded(other))

    def inverse_similar(self, concept: str, other: str) -> float:
        """Of the concepts that have each as a feature. One that is nobody's feature stands for itself."""
        return self._best(self._inverse(concept), self._inverse(other))

    def sister_similar(self, concept: str, other: str) -> float:
        """The inverse, and then the features of those."""
        sisters = (
            [sememe for concept in self._inverse(side) for sememe in self._expanded(concept)[1:]]
            for side in (concept, other)
        )
        return self._best(*sisters)

    def similarities(self, concept: str, other: str) -> dict[str, float]:
        measures = self.path_similar, self.feature_similar, self.inverse_similar, self.sister_similar
        return {name: round(measure(concept, other), 6) for name, measure in zip(LEVELS, measures, strict=True)}

    def _features(self, concept: str) -> list[Feature]:
        return self.features.get(concept) or features_of(concept)

    def _expanded(self, concept: str) -> list[str]:
        """Itself, and its features but the first, which its path has already."""
        return [concept, *(feature.sememe for feature in self._features(concept)[1:])]

    def _inverse(self, concept: str) -> list[str]:
        return self.users.get(concept) or [concept]

    def _best(self, some: Sequence[str], others: Sequence[str]) -> float:
        """The highest path similarity, through the shortest path of `others` that passes each node."""
        shortest: dict[str, int] = {}
        for path in map(self.path, others):
            for node in path:
                shortest[node] = min(shortest.get(node, len(path)), len(path))
        pairs = (
            (depth, len(path) + shortest[node])
            for path in map(self.path, some)
            for depth, node in enumerate(path, 1)
            if node in shortest
        )
        return max((2 * depth / total for depth, total in pairs), default=0.0)
