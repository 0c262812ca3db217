"""From the labelled paths of a search to ranked spellings."""

import math
from collections.abc import Iterable

import numpy as np
import torch
from torch import Tensor

from hanlex.data.hangul import SyllableState
from hanlex.data.names import NameFormat
from hanlex.data.results import Scored
from hanlex.data.vocabulary import Vocabulary, polynomial_hashes
from hanlex.models.layers.paths import Paths

_BROKEN_SYLLABLE_COST = 10.0  # such a path is repaired, and wins only if there is no other


class LabelTable(Vocabulary[str]):
    """The target symbols that each label writes. The blank label comes first."""

    def __init__(self, targets: Iterable[str] = ()) -> None:
        super().__init__(["", *targets])
        self._hashes = np.stack(polynomial_hashes(self.entries))
        self._syllable_steps = np.array([[state.after(text) for state in SyllableState] for text in self.entries])

    def symbols_of(self, labels: Tensor) -> list[str]:
        """The target symbols of each row of [paths, position]."""
        text_of = self.entries.__getitem__
        return ["".join(map(text_of, row)) for row in labels.tolist()]

    def rank(self, paths: Paths, name_format: NameFormat, top_k: int) -> list[Scored]:
        """Paths that write the same symbols add up their probabilities. Writing nothing is no answer."""
        codes, shifts = torch.as_tensor(self._hashes, device=paths.labels.device)[:, paths.labels]
        steps = torch.as_tensor(self._syllable_steps, device=paths.labels.device)
        hashes = states = torch.zeros_like(codes[..., 0])
        for position in range(codes.shape[2]):
            hashes = hashes * shifts[..., position] + codes[..., position]
            states = steps[paths.labels[..., position], states]
        scores = paths.scores - _BROKEN_SYLLABLE_COST * (states > SyllableState.OPEN)
        same = hashes[:, :, None] == hashes[:, None, :]  # [batch, beam, beam]
        probabilities = scores.masked_fill(hashes == 0, -math.inf).softmax(1).nan_to_num(0.0)
        totals = (same * probabilities[:, None, :]).sum(2).masked_fill_(same.tril(-1).any(2), 0.0)
        totals, slots = (part[:, :top_k] for part in totals.clamp(max=1.0).sort(dim=1, descending=True, stable=True))

        rows, columns = (totals > 0).nonzero(as_tuple=True)
        texts = name_format.spell(self.symbols_of(paths.labels[rows, slots[rows, columns]]))
        ranked: list[dict[str, float]] = [{} for _ in range(len(totals))]
        for row, text, score in zip(rows.tolist(), texts, totals[rows, columns].tolist(), strict=True):
            ranked[row].setdefault(text, score)  # completing a syllable can make two texts one
        return [list(scores.items()) for scores in ranked]
