"""Which characters occur together in the dictionary's entries, however far apart: a sign of a shared field."""

from collections.abc import Iterable

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.tables import TableModule, find_sorted

_FARTHEST = 6
_SMOOTHING = 1.0  # in counts
_CHARACTERS = 2**21


class Cooccurrence(TableModule):
    keys: Tensor  # [pairs] smaller label * _CHARACTERS + larger label, sorted
    counts: Tensor  # [pairs + 1], and zero for a pair never seen
    shares: Tensor  # [labels] scaled so that the product of two is their pair's count by chance

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        for name in ("counts", "shares"):
            self.register_buffer(name, torch.empty(0))

    def count(self, batches: Iterable[Tensor], labels: int) -> None:
        """Each batch is [entries, position], with labels from 1 and none in the padding."""
        low, high = torch.cat([torch.stack(_pairs(batch, 1)).flatten(1) for batch in batches], 1)
        low, high = low[low > 0], high[low > 0]
        self.keys, counts = (low * _CHARACTERS + high).unique(return_counts=True)
        self.counts = functional.pad(counts.float(), (0, 1))
        self.shares = torch.cat([low, high]).bincount(minlength=labels) / (2 * max(len(low), 1)) ** 0.5

    def forward(self, labels: Tensor) -> Tensor:
        """[strings]: the summed pointwise mutual information of the characters that are not neighbours."""
        low, high = _pairs(labels, 2)
        seen = self.counts[find_sorted(self.keys, low * _CHARACTERS + high)]
        return ((seen + _SMOOTHING) / (self.shares[low] * self.shares[high] + _SMOOTHING)).log().sum(1)


def _pairs(labels: Tensor, nearest: int) -> tuple[Tensor, Tensor]:
    """[strings, pairs]: the smaller and the larger label of each pair of positions."""
    labels = labels.clamp(min=0)
    first, second = torch.triu_indices(labels.shape[1], labels.shape[1], nearest, device=labels.device)
    first, second = first[second - first <= _FARTHEST], second[second - first <= _FARTHEST]
    return torch.minimum(labels[:, first], labels[:, second]), torch.maximum(labels[:, first], labels[:, second])
