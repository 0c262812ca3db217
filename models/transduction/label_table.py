"""From the labelled paths of a search to ranked spellings."""

from collections.abc import Iterable

import numpy as np

from hanlex.core.results import Scored
from hanlex.models.transduction.names import NameFormat
from hanlex.text.hangul import SyllableState
from hanlex.text.vocabulary import Vocabulary, polynomial_hashes

_BROKEN_SYLLABLE_COST = 10.0  # such a path is repaired, and wins only if there is no other
_LEAST_SHARE = 1e-40


class LabelTable(Vocabulary[str]):
    """The target symbols that each label writes. The blank label comes first."""

    def __init__(self, targets: Iterable[str] = ()) -> None:
        super().__init__(["", *targets])
        self._hashes = np.stack(polynomial_hashes(self.entries))
        self._syllable_steps = np.array([[state.after(text) for state in SyllableState] for text in self.entries])

    def symbols_of(self, labels: np.ndarray) -> list[str]:
        """The target symbols of each row of [paths, position]."""
        text_of = self.entries.__getitem__
        return ["".join(map(text_of, row)) for row in labels.tolist()]

    def rank(self, labels: np.ndarray, scores: np.ndarray, name_format: NameFormat, top_k: int) -> list[Scored]:
        """From [words, paths, position] and [words, paths] log scores.

        Paths that write the same symbols add up their probabilities. Writing nothing is no answer.
        """
        hashes = states = np.zeros(scores.shape, dtype=np.int64)
        for column in np.moveaxis(labels, 2, 0):
            hashes = hashes * self._hashes[1].take(column) + self._hashes[0].take(column)
            states = self._syllable_steps[column, states]
        scores = np.where(hashes == 0, -np.inf, scores - _BROKEN_SYLLABLE_COST * (states > SyllableState.OPEN))
        weights = np.exp(scores - scores.max(1, keepdims=True).clip(min=-1e30))
        same = hashes[:, :, None] == hashes[:, None, :]  # [words, paths, paths]
        totals = (same @ weights[..., None])[..., 0] * ~np.tril(same, -1).any(2)
        slots = np.argsort(-totals, axis=1, kind="stable")[:, :top_k]
        totals = (np.take_along_axis(totals, slots, 1) / weights.sum(1, keepdims=True).clip(min=1)).clip(max=1)

        rows, columns = np.nonzero(totals > _LEAST_SHARE)
        texts = name_format.spell(self.symbols_of(labels[rows, slots[rows, columns]]))
        ranked: list[dict[str, float]] = [{} for _ in range(len(totals))]
        for row, text, score in zip(rows.tolist(), texts, totals[rows, columns].tolist(), strict=True):
            ranked[row].setdefault(text, score)  # completing a syllable can make two texts one
        return [list(scores.items()) for scores in ranked]
