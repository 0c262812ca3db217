"""Where a Korean name is unlikely to end: in a particle, whose sound may pass for the name's last letters."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from hanlex.models.analysis.kiwi import kiwi_morphemes

# A cost and no ban, since Kiwi also takes the last syllable of an unknown name for a particle, as in 먼로.
_PARTICLE_COST = 6.0


def ending_costs(sentences: Sequence[str], kept: Sequence[Sequence[int]], width: int) -> np.ndarray:
    """[sentences, width] in nats, by the number of `kept` characters before a span's end."""
    costs = np.zeros((len(sentences), width), np.float32)
    for row, (sentence, places) in enumerate(zip(sentences, kept, strict=True)):
        costs[row, 1 : len(places) + 1] = _PARTICLE_COST * np.isin(places, _particle_places(sentence))
    return costs


@lru_cache(maxsize=2**12)
def _particle_places(sentence: str) -> list[int]:
    return [
        place
        for start, end, form, tag in kiwi_morphemes(sentence)
        if (tag.startswith("J") or (tag, form) == ("XSN", "들")) and sentence[start:end] == form
        for place in range(start, end)
    ]
