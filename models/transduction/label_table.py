"""From the labelled paths of a search to ranked spellings."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from hanlex.core.results import Scored
from hanlex.models.layers.path_arrays import BLANK
from hanlex.models.transduction.jamo_arrays import text_of
from hanlex.models.transduction.names import NameFormat
from hanlex.text.hangul import SyllableState
from hanlex.text.vocabulary import UNKNOWN, Vocabulary, code_points, lengths_of, pad, polynomial_hashes

_BROKEN_SYLLABLE_COST = 10.0  # such a path is repaired, and wins only if there is no other
_LEAST_SHARE = 1e-40


class LabelTable(Vocabulary[str]):
    """The target symbols that each label writes. The blank label comes first."""

    def __init__(self, targets: Iterable[str] = ()) -> None:
        super().__init__(["", *targets])
        self._hashes = np.stack(polynomial_hashes(self.entries))
        texts = [*self.entries, "\n"]  # the last ends a path
        self._codes = pad(code_points("".join(texts)), lengths_of(texts)).astype(np.int32)
        self._syllable_steps = np.array([[state.after(text) for state in SyllableState] for text in self.entries])

    def symbols_of(self, labels: np.ndarray) -> list[str]:
        """The target symbols of each row of [paths, position]."""
        ended = np.pad(labels, ((0, 0), (0, 1)), constant_values=len(self)).ravel()
        codes = self._codes.take(ended.compress(ended != BLANK), 0).ravel()
        return text_of(codes.compress(codes != UNKNOWN)).split("\n")[:-1]

    def rank(self, labels: np.ndarray, scores: np.ndarray, name_format: NameFormat, top_k: int) -> list[Scored]:
        """From [words, paths, position] and [words, paths] log scores.

        Paths that write the same symbols add up their probabilities. Writing nothing is no answer.
        """
        hashes = states = np.zeros(scores.shape, dtype=np.int64)
        for column in np.ascontiguousarray(np.moveaxis(labels, 2, 0)):
            hashes = hashes * self._hashes[1].take(column) + self._hashes[0].take(column)
            states = self._syllable_steps.take(column * len(SyllableState) + states)
        scores = np.where(hashes == 0, -np.inf, scores - _BROKEN_SYLLABLE_COST * (states > SyllableState.OPEN))
        weights = np.exp(scores - scores.max(1, keepdims=True).clip(min=-1e30))
        firsts = (hashes[:, :, None] == hashes[:, None, :]).argmax(2)  # the first path that writes the same
        firsts += np.arange(len(firsts))[:, None] * firsts.shape[1]
        totals = np.bincount(firsts.ravel(), weights.ravel(), firsts.size).reshape(firsts.shape)
        slots = np.argsort(-totals, axis=1, kind="stable")[:, :top_k]
        totals = (np.take_along_axis(totals, slots, 1) / weights.sum(1, keepdims=True).clip(min=1)).clip(max=1)

        rows, columns = np.nonzero(totals > _LEAST_SHARE)
        texts = name_format.spell(self.symbols_of(labels[rows, slots[rows, columns]]))
        scored = list(zip(texts, totals[rows, columns].tolist(), strict=True))
        bounds = rows.searchsorted(np.arange(len(totals) + 1)).tolist()
        return [
            scored[start:stop] if len(set(texts[start:stop])) == stop - start else _distinct(scored[start:stop])
            for start, stop in pairwise(bounds)
        ]


def _distinct(scored: Scored) -> Scored:
    """Completing a syllable can make two texts one."""
    scores: dict[str, float] = {}
    for text, score in scored:
        scores.setdefault(text, score)
    return list(scores.items())
