"""What a dictionary and a corpus say about a string, with the string itself left out of the dictionary."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.models.layers.window_cuts import WindowCuts
from hanlex.text.longest_match import cut_longest
from hanlex.text.phrases import Phrases
from hanlex.text.repeats import Clauses, Repeat
from hanlex.text.vocabulary import lengths_of, ranges

_WINDOWS_AT_ONCE = 2**15
_REACH = 40  # characters on each side, where a clause has no punctuation


class InContext(NamedTuple):
    """Shares of the sampled clauses."""

    ambiguous: float  # longest match from the left and from the right disagree
    aligned: float  # it starts and ends where words do


class Dictionary:
    def __init__(self, classes: Mapping[str, str]) -> None:
        self.classes = classes  # of each word

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.classes)}

    @cached_property
    def phrases(self) -> Phrases:
        return Phrases.of_texts(list(self.classes), np.arange(len(self.classes)))


class Evidence:
    def __init__(
        self, dictionary: Dictionary, clauses: Clauses, longest: int, tensor: Callable[[np.ndarray], Tensor]
    ) -> None:
        self.dictionary, self.clauses = dictionary.classes, clauses
        self.contexts: dict[str, InContext] = {}
        self._listed, self._words = dictionary, set(dictionary.classes)
        self._longest, self._tensor = longest, tensor

    def parts(self, text: str) -> list[str]:
        """By longest match from the right, unless that from the left has the greater product of lengths."""
        self._words.discard(text)
        cuts = [cut_longest(text, self._words, self._longest, backward) for backward in (True, False)]
        if text in self.dictionary:
            self._words.add(text)
        return max(cuts, key=lambda words: math.prod(map(len, words)))

    def look_at_clauses(self, repeats: Sequence[Repeat], sampled: int) -> None:
        """Fills `contexts`, from so many of each one's clauses. They are evenly spread, which is repeatable."""
        if not repeats:
            return
        frequencies = lengths_of([repeat.places for repeat in repeats])
        counts = frequencies.clip(max=sampled)
        owners = np.repeat(np.arange(len(repeats)), counts)
        chosen = ranges(counts) * (frequencies - 1)[owners] // (counts - 1).clip(min=1)[owners]
        places = np.concatenate([one.places for one in repeats])[(frequencies.cumsum() - frequencies)[owners] + chosen]
        ends = places + lengths_of([repeat.text for repeat in repeats])[owners]
        left_out = np.array([self._listed.numbers.get(repeat.text, -1) for repeat in repeats])[owners]
        numbers = self.clauses.numbers[places]
        firsts = np.maximum(self.clauses.bounds[numbers], places - _REACH)
        stops = np.minimum(self.clauses.bounds[numbers + 1], ends + _REACH)
        matches = self._listed.phrases.matches(self.clauses.tokens)
        matches = matches.where(matches.sizes <= self._longest)
        cuts = WindowCuts(len(self.clauses.tokens), *map(self._tensor, matches))
        windows = self._tensor(np.stack([firsts, stops, left_out, places - firsts, ends - firsts]))
        flags = torch.cat([_judged(cuts, part) for part in windows.split(_WINDOWS_AT_ONCE, 1)], 1).cpu().numpy()
        shares = ((np.bincount(owners, row) / counts).tolist() for row in flags)
        self.contexts |= zip((repeat.text for repeat in repeats), map(InContext, *shares), strict=True)

    @cached_property
    def character_counts(self) -> Mapping[str, int]:
        return Counter(self.clauses.text)


def _judged(cuts: WindowCuts, windows: Tensor) -> Tensor:
    """[2, windows] in the order of `InContext`."""
    firsts, stops, left_out = windows[:3]
    forward, backward = (cuts.bounds(firsts, stops, left_out, way) for way in (False, True))
    return torch.stack([(forward != backward).any(1), backward.gather(1, windows[3:].T).all(1)])
