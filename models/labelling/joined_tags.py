"""Tags such as NNG+XSV+EC, of which a corpus has more than a chain can have states.

The commonest have a state each. The others share one with those that open and close alike, and the word's ending
tells them apart.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hanlex.text.unicode import comparable

JOINER = "+"

_OWN_STATES, _SHARED_STATES = 120, 60
_SUFFIXES = (64, 3, 2, 1, 0)  # in characters: the whole word first


class JoinedTags:
    def __init__(self, classes: dict[str, str], by_suffix: dict[str, dict[str, Any]]) -> None:
        self.classes = classes  # of the tags that have no state of their own
        self.by_suffix = by_suffix  # for each class and suffix, the likeliest tag and its share

    def learn(self, tagged: Iterable[tuple[str, str]]) -> None:
        """From words and their tags."""
        counts = Counter((comparable(word), tag) for word, tag in tagged)
        self.classes = _classes(counts)
        tallies: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for (word, tag), count in counts.items():
            for suffix in _suffixes(word) if tag in self.classes else ():
                tallies[self.classes[tag], suffix][tag] += count
        self.by_suffix = {}
        for (name, suffix), tally in tallies.items():
            ((tag, count),) = tally.most_common(1)
            self.by_suffix.setdefault(name, {})[suffix] = [tag, round(count / (tally.total() + 0.5), 3)]

    def coarse(self, tags: Sequence[str]) -> Sequence[str]:
        return [self.classes.get(tag, tag) for tag in tags] if self.classes else tags

    def fine(self, word: str, label: str) -> tuple[str, float]:
        """The tag, and its probability given the label."""
        if (known := self.by_suffix.get(label)) is None:
            return label, 1.0
        return next(known[suffix] for suffix in _suffixes(comparable(word)) if suffix in known)


def _classes(counts: Mapping[tuple[str, str], int]) -> dict[str, str]:
    tags = Counter[str]()
    for (_, tag), count in counts.items():
        tags[tag] += count
    rare = {tag: tag.split(JOINER) for tag, _ in tags.most_common()[_OWN_STATES:] if JOINER in tag.strip(JOINER)}
    outlines = Counter[tuple[str, str]]()
    for tag, parts in rare.items():
        outlines[parts[0], parts[-1]] += tags[tag]
    shared = dict(outlines.most_common(_SHARED_STATES))
    return {tag: f"{parts[0] * ((parts[0], parts[-1]) in shared)}…{parts[-1]}" for tag, parts in rare.items()}


def _suffixes(word: str) -> list[str]:
    return list(dict.fromkeys(word[max(len(word) - size, 0) :] for size in _SUFFIXES))
