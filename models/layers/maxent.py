"""A maximum entropy classifier over sparse binary features, with a weight for each pair of feature and label seen."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.data.vocabulary import HASH_BASE
from hanlex.models.layers.tables import MISSING, TableModule, find_sorted


class MaxentBatch(NamedTuple):
    """The cases, and their transpose, which makes the gradient a second sum over bags."""

    features: Tensor  # [cases, active features]
    labels: Tensor  # [cases]
    cases_by_feature: Tensor  # [cases * active features]
    feature_starts: Tensor  # [features + 1]


def conjunctions(cases: Tensor, templates: Sequence[Sequence[int]]) -> Tensor:
    """[cases, templates]: a 64-bit key for the values of each template's columns."""
    keys = []
    for number, columns in enumerate(templates, 1):
        key = cases.new_full((len(cases),), number, dtype=torch.long)
        for column in columns:
            key = key * HASH_BASE + cases[:, column]
        keys.append(key * HASH_BASE)
    return torch.stack(keys, 1)


class Maxent(TableModule):
    """Features are given as integer keys, [cases, active features]. Those seen under `cutoff` times are ignored."""

    keys: Tensor  # [features] sorted
    cells: Tensor  # [weights] feature * labels + label, sorted
    row_starts: Tensor  # [features + 2] each feature's first weight; the last feature stands for all unknown ones

    def __init__(self, labels: int, cutoff: int = 1, variance: float = 1.0) -> None:
        super().__init__()
        self.labels, self.cutoff, self.variance = labels, cutoff, variance
        for name in ("keys", "cells", "row_starts"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        self.weights = nn.Parameter(torch.empty(0))

    def start(self, keys: Tensor, labels: Tensor) -> None:
        """Choose the features, and set all weights to zero."""
        distinct, counts = keys.unique(return_counts=True)
        self.keys = distinct[counts >= self.cutoff]
        features = find_sorted(self.keys, keys)
        self.cells = (features * self.labels + labels[:, None])[features != MISSING].unique()
        self.row_starts = torch.searchsorted(
            self.cells, torch.arange(len(self.keys) + 2, device=keys.device) * self.labels
        )
        self.weights = nn.Parameter(self.weights.new_zeros(len(self.cells)))

    def batch(self, keys: Tensor, labels: Tensor) -> MaxentBatch:
        features = self._features(keys)
        ordered, order = features.flatten().sort(stable=True)
        starts = torch.searchsorted(ordered, torch.arange(len(self.keys) + 1, device=keys.device))
        return MaxentBatch(features.int(), labels, (order // keys.shape[1]).int(), starts.int())

    def loss(self, batch: MaxentBatch) -> Tensor:
        """The negative log likelihood, summed."""
        return _Likelihood.apply(self.weights, self, batch)

    def penalty(self) -> Tensor:
        """From a Gaussian prior."""
        return self.weights.square().sum() / (2 * self.variance)

    def forward(self, keys: Tensor) -> Tensor:
        """[cases, labels] probabilities. Only the rows of the features present are made dense."""
        present, features = self._features(keys).unique(return_inverse=True)
        counts = self.row_starts[present + 1] - self.row_starts[present]
        rows = torch.repeat_interleave(counts)
        cells = (
            torch.arange(len(rows), device=keys.device) + (self.row_starts[present] - counts.cumsum(0) + counts)[rows]
        )
        table = self.weights.new_zeros(len(present), self.labels)
        table[rows, self.cells[cells] % self.labels] = self.weights[cells]
        return functional.embedding_bag(features, table, mode="sum").softmax(1)

    def _features(self, keys: Tensor) -> Tensor:
        return find_sorted(self.keys, keys) % (len(self.keys) + 1)


class _Likelihood(torch.autograd.Function):
    """Autograd's own gradient of `embedding_bag` sorts the indices on every call."""

    @staticmethod
    def forward(context: Any, weights: Tensor, model: Maxent, batch: MaxentBatch) -> Tensor:
        table = weights.new_zeros(len(model.keys) + 1, model.labels)
        table.view(-1)[model.cells] = weights
        log_probs = functional.embedding_bag(batch.features, table, mode="sum").log_softmax(1)
        true = torch.arange(len(log_probs), device=weights.device), batch.labels
        loss = -log_probs[true].sum()
        surplus = log_probs.exp_()
        surplus[true] -= 1
        gradient = functional.embedding_bag(batch.cases_by_feature, surplus, batch.feature_starts, mode="sum")
        context.save_for_backward(gradient.take(model.cells))
        return loss

    @staticmethod
    def backward(context: Any, outer: Tensor) -> tuple[Tensor, None, None]:
        return outer * context.saved_tensors[0], None, None
