"""A pronouncing dictionary with a sound for each letter, and the hints that it gives about any word."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hanlex.text.vocabulary import Vocabulary, code_points, lengths_of, pad

NO_HINT = 0
FARTHEST = 6  # distances from the end of a match are told apart up to this
REACHES = 2 * FARTHEST + 1

_BETWEEN = "\uffff"  # no sound has so high a code


class Lexicon:
    """`sounds[word][i]` is a character whose code, from 1, stands for the phonemes of letter i."""

    def __init__(self, sounds: Mapping[str, str]) -> None:
        self.sounds = dict(sounds)
        self._forwards = sorted(sounds)
        self._backwards = sorted(" ".join(sounds)[::-1].split())

    def hints(self, words: Sequence[str]) -> NDArray[np.int64]:
        """[words, letter, 5], with `NO_HINT` where there is none.

        First the word's own sounds. Then those of the other entry that starts most like it, and of the one that
        ends most like it, which is all that an unlisted word gets. Last, how far each of those matches reaches.
        """
        columns = ["".join(column) for column in zip(*map(self._hints, words), strict=True)]
        return pad(code_points("".join(columns)).reshape(5, -1).T, lengths_of(words)).clip(min=NO_HINT)

    def _hints(self, word: str) -> tuple[str, ...]:
        size, none = len(word), chr(NO_HINT)
        head, starts_alike = _closest(self._forwards, word)
        tail, ends_alike = _closest(self._backwards, word[::-1])
        return (
            self.sounds.get(word, none * size),
            self.sounds.get(starts_alike, "")[:head].ljust(size, none),
            self.sounds.get(ends_alike[::-1], "")[len(ends_alike) - tail :].rjust(size, none),
            _reach(head, is_whole=head == len(starts_alike))[::-1].ljust(size, none),
            _reach(tail, is_whole=tail == len(ends_alike)).rjust(size, none),
        )


def pack_entries(entries: Mapping[str, str]) -> dict[str, str]:
    """Words with one character for each of their letters, as two strings, which load faster than a mapping."""
    return {"words": " ".join(entries), "sounds": _BETWEEN.join(entries.values())}


def unpack_entries(packed: Mapping[str, str]) -> dict[str, str]:
    return dict(zip(packed["words"].split(), packed["sounds"].split(_BETWEEN), strict=False))


def _closest(entries: list[str], word: str) -> tuple[int, str]:
    """How many of the word's first letters another entry shares at most, and the first such entry.

    That is the shared letters themselves, if they are an entry: cut, and not cute, for cutline.
    """
    place = bisect_left(entries, word)
    shared = 0
    for entry in entries[max(place - 1, 0) : place + 2]:
        while entry != word and shared < len(word) and entry.startswith(word[: shared + 1]):
            shared += 1
    if not shared:
        return 0, ""
    first = bisect_left(entries, word[:shared], hi=place)
    return shared, entries[first + (entries[first] == word)]


@cache
def _reach(letters: int, is_whole: bool) -> str:
    """Each letter's distance from where the match breaks off. A match of a whole entry has codes of its own."""
    return "".join(chr(min(distance, FARTHEST) + FARTHEST * is_whole) for distance in range(1, letters + 1))


def with_origins(hints: NDArray[np.int64], origins: Sequence[str], learnt: Sequence[str]) -> NDArray[np.int64]:
    """With one more column for each word's origin, if the network has learnt any."""
    if not learnt:
        return hints
    numbers = Vocabulary(learnt).encode([origins])[0] + 1
    return np.concatenate([hints, np.broadcast_to(numbers[:, None, None], (*hints.shape[:2], 1))], 2)
