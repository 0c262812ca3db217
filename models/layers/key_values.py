"""A number for each of many 64-bit keys."""

import torch
from torch import Tensor

from hanlex.models.layers.tables import TableModule, find_sorted


class KeyValues(TableModule):
    keys: Tensor  # sorted
    values: Tensor  # [keys + 1]; the last is 0, for any other key

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        self.register_buffer("values", torch.zeros(1))

    def hold(self, keys: Tensor, values: Tensor) -> None:
        """A key that comes again has the same value."""
        self.keys, places = keys.unique(return_inverse=True)
        self.values = self.values.new_zeros(len(self.keys) + 1).index_put_((places,), values.to(self.values.dtype))

    def count(self, keys: Tensor) -> None:
        self.hold(*keys.unique(return_counts=True))

    def forward(self, queries: Tensor) -> Tensor:
        return self.values[find_sorted(self.keys, queries)]


def occurrences(keys: Tensor) -> Tensor:
    """For each key, how often it comes."""
    _, places, counts = keys.unique(return_inverse=True, return_counts=True)
    return counts[places]
