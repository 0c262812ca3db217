"""How often each label occurs with each hashed feature."""

import torch
from torch import Tensor

from hanlex.models.layers.tables import TableModule, dense_rows, find_sorted

_FEWEST_MERGED = 2**19


class CountTable(TableModule):
    keys: Tensor  # [features] sorted
    cells: Tensor  # [pairs seen] feature * labels + label, sorted
    row_starts: Tensor  # [features + 2] each feature's first cell; the last feature stands for all unknown ones
    counts: Tensor  # [pairs seen]

    def __init__(self, labels: int) -> None:
        super().__init__()
        self.labels = labels
        self._seen: list[list[Tensor]] = []
        for name in ("keys", "cells", "row_starts"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        self.register_buffer("counts", torch.empty(0))

    def accumulate(self, keys: Tensor, labels: Tensor, counts: Tensor | None = None) -> None:
        """`keys` is [cases, features of each], and the others [cases]. Memory grows only with the distinct pairs."""
        counts = torch.ones_like(labels) if counts is None else counts
        self._seen.append([part.flatten() for part in torch.broadcast_tensors(keys, labels[:, None], counts[:, None])])
        if sum(len(part[0]) for part in self._seen[1:]) > max(len(self._seen[0][0]), _FEWEST_MERGED):
            keys, cells, counts = self._merged()
            self._seen = [[keys[cells // self.labels], cells % self.labels, counts]]

    def _merged(self) -> tuple[Tensor, Tensor, Tensor]:
        keys, labels, counts = (torch.cat(parts) for parts in zip(*self._seen, strict=True))
        self._seen = []
        keys, features = keys.unique(return_inverse=True)
        cells, inverse = (features * self.labels + labels).unique(return_inverse=True)
        return keys, cells, torch.zeros_like(cells).index_add_(0, inverse, counts)

    def update(self) -> None:
        self.keys, self.cells, counts = self._merged()
        rows = torch.arange(len(self.keys) + 2, device=counts.device)
        self.row_starts = torch.searchsorted(self.cells, rows * self.labels)
        self.counts = counts.float()

    def forward(self, keys: Tensor) -> Tensor:
        """[..., labels] for keys of any shape."""
        rows = find_sorted(self.keys, keys.flatten()) % (len(self.keys) + 1)
        return dense_rows(self.cells, self.counts, self.row_starts, rows, self.labels).view(*keys.shape, self.labels)
