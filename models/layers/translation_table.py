"""Counts of pairs of words from two languages, as probabilities in both directions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.text.key_index import Integers, KeyIndex, SortedKeys, paired

_NEGLIGIBLE = 1e-3
_CELLS_AT_ONCE = 2**19
_MOST_PARTS = 64  # each costs a pass over the corpus

Sides = tuple[Integers, Integers]  # the words' keys, each [sentences, longest] with -1 as padding


class Places(NamedTuple):
    pairs: Tensor  # [sentences, sources, targets] int32
    sources: Tensor  # [sentences, sources]
    targets: Tensor


class TranslationTable(TableModule):
    """Words are 64-bit keys. Each table's last place is for the unknown. Direction 0 is target given source."""

    counts: Tensor  # [directions, pairs + 1], where one direction stands for both
    totals: Tensor  # [2, words + 1] of each word as the given one
    frequencies: Tensor  # [words + 1]

    def __init__(self) -> None:
        super().__init__()
        self.pairs = Hosted(SortedKeys())
        self.words = Hosted(KeyIndex())
        self._new: list[Tensor] = []
        for name in ("counts", "totals", "frequencies"):
            self.register_buffer(name, torch.empty(0))

    def start(self, batches: Sequence[Sides]) -> None:
        """From a whole corpus. Every pair starts as likely as any other."""
        words = np.concatenate([side[side != -1] for sides in batches for side in sides])
        keys, frequencies = np.unique(words, return_counts=True)
        del words
        self.pairs.value = SortedKeys(_pairs_of(batches))
        self.words.value = KeyIndex(keys)
        self.frequencies = self.counts.new_tensor(np.append(frequencies, 0.5))
        self.counts = self.counts.new_zeros(1, len(self.pairs.value) + 1)
        self.totals = self.counts.new_zeros(2, len(keys) + 1)

    def places(self, sources: Integers, targets: Integers) -> Places:
        cells = paired(sources[:, :, None], targets[:, None])
        pair_ids, source_ids, target_ids = (
            index.value.find(keys.ravel()).reshape(keys.shape)
            for index, keys in ((self.pairs, cells), (self.words, sources), (self.words, targets))
        )
        arrays = pair_ids.astype(np.int32), source_ids, target_ids
        return Places(*(torch.as_tensor(array, device=self.counts.device) for array in arrays))

    def counts_at(self, places: Places) -> list[Tensor]:
        """[sentences, sources, targets] for each direction."""
        by_direction = [
            counts.index_select(0, places.pairs.flatten()).view(places.pairs.shape) for counts in self.counts
        ]
        return [by_direction[0], by_direction[-1]]

    def forward(self, places: Places, counts: Tensor, direction: int, fallback: Tensor, smoothing: float) -> Tensor:
        """This direction's `counts_at` as probabilities, drawn toward `fallback` as by so many counts."""
        totals = self.totals[direction][places.targets[:, None] if direction else places.sources[:, :, None]]
        return counts.add(fallback, alpha=smoothing).div_(totals + smoothing)

    def made_frequencies(self, places: Places, direction: int) -> Tensor:
        """Of the words that are generated in this direction, shaped to broadcast."""
        return self.frequencies[places.sources[:, :, None] if direction else places.targets[:, None]]

    def accumulate(self, places: Places, posteriors: Tensor) -> None:
        """`posteriors` is [directions, sentences, sources, targets]."""
        if not self._new:
            self._new = [self.counts.new_zeros(len(posteriors), self.counts.shape[1]), torch.zeros_like(self.totals)]
        for counts, posterior in zip(self._new[0], posteriors, strict=True):
            counts.scatter_add_(0, places.pairs.flatten().long(), posterior.flatten())
        self._new[1][0].index_add_(0, places.sources.flatten(), posteriors[0].sum(2).flatten())
        self._new[1][1].index_add_(0, places.targets.flatten(), posteriors[-1].sum(1).flatten())

    def update(self) -> None:
        self.counts, self.totals = self._new
        self._new = []

    def prune(self) -> None:
        kept = (self.counts[:, :-1].amax(0) > _NEGLIGIBLE).cpu().numpy()
        self.pairs.value = SortedKeys(self.pairs.value.keys[kept])
        self.counts = self.counts[:, torch.as_tensor(np.append(kept, True), device=self.counts.device)]


def _pairs_of(batches: Sequence[Sides]) -> Integers:
    """Their distinct keys, rising. One range of keys is gathered at a time, so that the cells are never all held."""
    cells = sum(int((sources != -1).sum(1) @ (targets != -1).sum(1)) for sources, targets in batches)
    bits = min(cells // _CELLS_AT_ONCE, _MOST_PARTS - 1).bit_length() or 1
    pairs, size = np.empty(cells, np.int64), 0  # only the part that is filled takes memory
    for top in range(-(2 ** (bits - 1)), 2 ** (bits - 1)):
        in_range = []
        for sources, targets in batches:
            keys = paired(sources[:, :, None], targets[:, None])
            in_range.append(keys[(keys >> (64 - bits) == top) & (sources != -1)[:, :, None] & (targets != -1)[:, None]])
        keys = np.sort(np.concatenate(in_range))
        keys = keys[np.diff(keys, prepend=keys[:1] - 1) != 0]
        pairs[size : size + len(keys)] = keys
        size += len(keys)
    pairs.resize(size, refcheck=False)
    return pairs
