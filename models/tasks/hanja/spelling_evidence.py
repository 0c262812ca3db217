"""What a dictionary says about each of its spellings: how common it is, and which words it forms compounds with."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hanlex.data.records.hanja_entries import Spelling

_PART_SIZES = (2, 3)
_PLACE_SUFFIXES = "市郡邑洞道山江國驛港"
_MOST_CUES = 16
_CROWD_SHARE, _SMALLEST_CROWD = 0.001, 20
_NOISE = 0.1


@dataclass
class SpellingEvidence:
    """Each table is by Hanja, and leaves out its zeros."""

    frequencies: dict[str, float] = field(default_factory=dict)  # from 0 to 1
    uses: dict[str, int] = field(default_factory=dict)  # inside longer entries
    place_uses: dict[str, int] = field(default_factory=dict)  # before a suffix such as 市
    cues: dict[str, str] = field(default_factory=dict)  # the words that it forms compounds with, in Hangul, spaced

    @classmethod
    def of(cls, words: Sequence[Spelling], dictionary: Mapping[str, Sequence[str]]) -> "SpellingEvidence":
        uses, place_uses = Counter[str](), Counter[str]()
        partners = defaultdict[str, Counter[str]](Counter)
        for hangul, hanja, _ in words:
            for start, end in _part_spans(len(hangul)):
                part = hanja[start:end]
                homophones = dictionary.get(hangul[start:end], ())
                if part not in homophones:
                    continue
                uses[part] += 1
                if start == 0 and hanja[end] in _PLACE_SUFFIXES:
                    place_uses[part] += 1
                if len(homophones) > 1:
                    sides = hangul[:start], hangul[end:]
                    partners[part].update(side for side in sides if len(side) > 1 and side in dictionary)
        cues = {
            hanja: " ".join(word for word, _ in counts.most_common(_MOST_CUES))
            for hanja, counts in partners.items()
            if counts
        }
        return cls(frequencies(words), dict(uses), dict(place_uses), cues)


def frequencies(words: Sequence[Spelling]) -> dict[str, float]:
    """From 0 to 1: how far a spelling's score lies from the nearest score that a crowd of words share.

    Rare words tie in crowds and common ones do not. So this holds for counts, and also for scores that put each of
    several sources in a range of its own, as libhangul's do.
    """
    scored = [word for word in words if len(word.hanja) > 1]
    scores = np.array([word.score for word in scored])
    if not scores.any():
        return {}
    values, counts = np.unique(scores, return_counts=True)
    is_floor = counts >= max(_CROWD_SHARE * len(scores), _SMALLEST_CROWD)
    floors = np.union1d(values[is_floor], values[:1])
    above = np.searchsorted(floors, scores).clip(max=len(floors) - 1)
    distances = np.minimum(abs(scores - floors[above]), abs(scores - floors[(above - 1).clip(min=0)]))
    shares = np.sqrt(distances / max(np.quantile(distances, 0.999), 1.0)).clip(max=1.0).round(2)
    return {word.hanja: share for word, share in zip(scored, shares.tolist(), strict=True) if share >= _NOISE}


def _part_spans(length: int) -> list[tuple[int, int]]:
    return [(start, start + size) for size in _PART_SIZES if size < length for start in range(length - size + 1)]
