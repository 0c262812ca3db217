"""Whether a name of several words is closed up, as places are in Korean (뉴욕), or spaced, as people are."""

from collections import Counter
from collections.abc import Iterable

_PRIOR_CLOSED = 0.2
_PRIOR_STRENGTH = 3.0  # in names


class WordSpacing:
    """Naive Bayes over a name's first and last word, from the known names."""

    def __init__(self, names: Iterable[tuple[str, str]]) -> None:
        self._all, self._closed = Counter[tuple[int, str]](), Counter[tuple[int, str]]()
        for key, target in names:
            if " " in key:
                ends = _ends(key.split())
                self._all.update(ends)
                self._closed.update(() if " " in target else ends)

    def closed(self, words: list[str]) -> float:
        """The probability that these lower-case words are written as one."""
        prior_odds = _PRIOR_CLOSED / (1 - _PRIOR_CLOSED)
        odds = prior_odds
        for end in _ends(words):
            share = (self._closed[end] + _PRIOR_STRENGTH * _PRIOR_CLOSED) / (self._all[end] + _PRIOR_STRENGTH)
            odds *= share / (1 - share) / prior_odds
        return odds / (1 + odds)


def _ends(words: list[str]) -> list[tuple[int, str]]:
    return [(0, words[0]), (-1, words[-1])]
