"""A sparse network of Winnows (Roth): one linear unit for each label, trained by multiplying weights on mistakes."""

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.tables import TableModule, find_sorted

PROMOTION, DEMOTION, THRESHOLD = 1.35, 0.8, 4.0


class Winnow(TableModule):
    """A unit is linked only to the features that it has been promoted on."""

    keys: Tensor  # [features] sorted
    weights: Tensor  # [features + 1, labels]; the last row stands for all unknown features

    def __init__(self, labels: int) -> None:
        super().__init__()
        self.labels = labels
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        self.register_buffer("weights", torch.empty(0))

    def fit(self, keys: Tensor, labels: Tensor, cycles: int, batch_size: int) -> None:
        """`keys` is [cases, active features]. The cases of a batch are all judged before any weight changes."""
        self.keys, features = keys.unique(return_inverse=True)
        self.weights = self.weights.new_zeros(len(self.keys) + 1, self.labels)
        is_true = functional.one_hot(labels, self.labels).bool()
        initial = THRESHOLD / keys.shape[1]
        for active, true in list(zip(features.split(batch_size), is_true.split(batch_size), strict=True)) * cycles:
            fires = self.weights[active].sum(1) >= THRESHOLD
            promoted = (true & ~fires).repeat_interleave(keys.shape[1], 0)
            demoted = (fires & ~true).repeat_interleave(keys.shape[1], 0)
            rows, row = active.flatten().unique(return_inverse=True)
            weights = self.weights[rows]
            ups, downs = (torch.zeros_like(weights).index_add_(0, row, part.float()) for part in (promoted, demoted))
            # One step each way at most, or a feature that a whole batch shares would leap.
            factors = torch.where(ups > 0, PROMOTION, 1.0) * torch.where(downs > 0, DEMOTION, 1.0)
            self.weights[rows] = weights.masked_fill((weights == 0) & (ups > 0), initial) * factors

    def forward(self, keys: Tensor) -> Tensor:
        """[cases, labels]: the sigmoids of the units' activations, normalised."""
        activations = self.weights[find_sorted(self.keys, keys)].sum(1)
        return functional.logsigmoid(activations - THRESHOLD).softmax(1)
