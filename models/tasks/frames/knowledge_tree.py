"""Tsai, Hsieh and Hsu's knowledge tree: classes of noun senses, their major events, word pairs and sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from hanlex.core.results import Row
from hanlex.core.table_rows import listed

_EXAMPLES, _EXAMPLE_CHARACTERS = 2, 120


def subclasses(definition: str) -> list[str]:
    """= is the exact sense, & those that share its first two features, and % all with its main feature."""
    features = definition.split(",")
    return [f"={definition}", f"&{','.join(features[:2])}", f"%{features[0]}"]


class KnowledgeTree:
    def __init__(self, frames: dict[str, dict[str, Any]] | None = None) -> None:
        self.frames = frames or {}  # by the two senses, with a tab between: the counts of word pairs, and examples
        self._counts: Counter[tuple[str, str]] = Counter()
        self._words: set[str] = set()
        for senses, frame in self.frames.items():
            for words, count in frame["words"].items():
                self._count(words, senses.split("\t"), count)

    def add(self, words: Sequence[str], senses: Sequence[str], sentence: str) -> None:
        frame = self.frames.setdefault("\t".join(senses), {"words": {}, "examples": []})
        pair = "-".join(words)
        frame["words"][pair] = frame["words"].get(pair, 0) + 1
        if len(frame["examples"]) < _EXAMPLES and sentence[:_EXAMPLE_CHARACTERS] not in frame["examples"]:
            frame["examples"].append(sentence[:_EXAMPLE_CHARACTERS])
        self._count(pair, senses, 1)

    def has_words(self, noun: str, verb: str) -> bool:
        return f"{noun}-{verb}" in self._words

    def support(self, senses: Sequence[str]) -> list[int]:
        """How often the verb's sense was seen with each subclass of the noun's, the narrowest first."""
        return [self._counts[subclass, senses[1]] for subclass in subclasses(senses[0])]

    def rows(self) -> Iterator[Row]:
        """Senses that share a main feature and an event make one row, under the narrowest class covering them."""
        groups = defaultdict(list)
        for senses, frame in self.frames.items():
            noun, verb = senses.split("\t")
            groups[subclasses(noun)[-1], verb].append((subclasses(noun), frame))
        for group in sorted(groups, key=lambda group: -self._counts[group]):
            levels = zip(*(noun_classes for noun_classes, _ in groups[group]), strict=True)
            words = sum((Counter(frame["words"]) for _, frame in groups[group]), Counter[str]())
            yield {
                "noun_class": next(level[0] for level in levels if len(set(level)) == 1),
                "major_event": f"={group[1]}",
                "count": self._counts[group],
                **listed("word_pairs", (pair for pair, _ in words.most_common()), " "),
                **listed(
                    "examples", [text for _, frame in groups[group] for text in frame["examples"]][:_EXAMPLES], " ‖ "
                ),
            }

    def _count(self, words: str, senses: Sequence[str], count: int) -> None:
        self._words.add(words)
        self._counts.update({(subclass, senses[1]): count for subclass in subclasses(senses[0])})
