"""How often each label occurs with each hashed feature."""

import torch
from torch import Tensor

from hanlex.models.layers.tables import TableModule, dense_rows, find_sorted


class CountTable(TableModule):
    keys: Tensor  # [features] sorted
    cells: Tensor  # [pairs seen] feature * labels + label, sorted
    row_starts: Tensor  # [features + 2] each feature's first cell; the last feature stands for all unknown ones
    counts: Tensor  # [pairs seen]

    def __init__(self, labels: int) -> None:
        super().__init__()
        self.labels = labels
        self._seen: list[tuple[Tensor, Tensor]] = []
        for name in ("keys", "cells", "row_starts"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        self.register_buffer("counts", torch.empty(0))

    def accumulate(self, keys: Tensor, labels: Tensor) -> None:
        """`keys` is [cases, features of each], and `labels` [cases]."""
        self._seen.append((keys.flatten(), labels[:, None].expand_as(keys).flatten()))

    def update(self) -> None:
        keys, labels = (torch.cat(parts) for parts in zip(*self._seen, strict=True))
        self._seen = []
        self.keys, features = keys.unique(return_inverse=True)
        self.cells, counts = (features * self.labels + labels).unique(return_counts=True)
        rows = torch.arange(len(self.keys) + 2, device=keys.device)
        self.row_starts, self.counts = torch.searchsorted(self.cells, rows * self.labels), counts.float()

    def forward(self, keys: Tensor) -> Tensor:
        """[..., labels] for keys of any shape."""
        rows = find_sorted(self.keys, keys.flatten()) % (len(self.keys) + 1)
        return dense_rows(self.cells, self.counts, self.row_starts, rows, self.labels).view(*keys.shape, self.labels)
