"""Sums of the weights of sparse binary features. Only chosen pairs of a feature and a label have a weight."""

from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.tables import TableModule, dense_rows

_SHARE_OF_ROW = 0.03


class Bags(NamedTuple):
    """The cases' features, and their transpose, which makes the gradient a second sum over bags."""

    features: Tensor  # [cases, active features]
    cases_by_feature: Tensor  # [all active features that are known]
    feature_starts: Tensor  # [features]

    def take(self, cases: Tensor | slice) -> "Bags":
        return bags_of(self.features[cases].cpu().numpy(), len(self.feature_starts), self.features.device)


def bags_of(features: NDArray[np.integer], known: int, device: torch.device) -> Bags:
    """`features` is [cases, active features]; the id `known` stands for any unknown one."""
    pairs = np.left_shift(features, 32, dtype=np.int64)
    pairs |= np.arange(len(features))[:, None]
    pairs = pairs.ravel("K")
    pairs.sort()  # NumPy sorts ten times as fast as torch
    starts = pairs.searchsorted(np.arange(known + 1) << 32)
    parts = np.ascontiguousarray(features, np.int32), pairs[: starts[-1]].astype(np.int32), starts[:-1].astype(np.int32)
    return Bags(*(torch.as_tensor(part, device=device) for part in parts))


def step_scales(counts: Tensor, row_totals: Tensor, damping: float) -> Tensor:
    """One over the root of a guess at each weight's curvature, which grows with how often it and its feature occur."""
    return (1 + (counts + _SHARE_OF_ROW * row_totals) / damping).rsqrt()


class SparseLinear(TableModule):
    cells: Tensor  # [weights] feature * labels + label, sorted
    row_starts: Tensor  # [features + 2] each feature's first weight; the last feature stands for all unknown ones
    scales: Tensor  # [weights] what each parameter is multiplied by; empty for 1

    def __init__(self, labels: int) -> None:
        super().__init__()
        self.labels = labels
        for name in ("cells", "row_starts"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        self.register_buffer("scales", torch.empty(0))
        self.weights = nn.Parameter(torch.empty(0))

    def start(self, bags: Bags, labels: Tensor, dense_from: int | None = None, damping: float | None = None) -> None:
        """Give a zero weight to each pair seen, and to all labels of a feature seen `dense_from` times.

        With `damping`, the optimiser moves rare pairs in longer steps than common ones. That preconditions L-BFGS,
        which then needs a third of the iterations.
        """
        counts = _by_feature(bags, functional.one_hot(labels, self.labels).to(self.weights.dtype))
        totals = counts.sum(1, keepdim=True)
        has_weight = counts > 0 if dense_from is None else (counts > 0) | (totals >= dense_from)
        self.cells = has_weight.flatten().nonzero()[:, 0]
        rows = torch.arange(len(counts) + 2, device=labels.device)
        self.row_starts = torch.searchsorted(self.cells, rows * self.labels)
        self.weights = nn.Parameter(self.weights.new_zeros(len(self.cells)))
        if damping is not None:
            self.scales = step_scales(counts, totals, damping).flatten()[self.cells]

    def finish(self) -> None:
        """Fold the scales into the weights."""
        self.weights = nn.Parameter(self.scaled().detach())
        self.scales = self.scales.new_empty(0)

    def scaled(self) -> Tensor:
        return self.weights * self.scales if len(self.scales) else self.weights

    def table(self, weights: Tensor) -> Tensor:
        """[features + 1, labels]."""
        table = weights.new_zeros(len(self.row_starts) - 1, self.labels)
        table.view(-1).index_copy_(0, self.cells, weights)
        return table

    def scores(self, bags: Bags) -> Tensor:
        """[cases, labels], for training."""
        return _Scores.apply(self.scaled(), self, bags)

    def forward(self, features: Tensor) -> Tensor:
        """[cases, labels]. Only the rows of the features present are made dense."""
        present, renumbered = features.unique(return_inverse=True)
        rows = dense_rows(self.cells, self.scaled(), self.row_starts, present, self.labels)
        return functional.embedding_bag(renumbered, rows, mode="sum")


class _Scores(torch.autograd.Function):
    """Autograd's own gradient of `embedding_bag` sorts the indices on every call."""

    @staticmethod
    def forward(context: Any, weights: Tensor, layer: SparseLinear, bags: Bags) -> Tensor:
        context.cells, context.bags = layer.cells, bags
        return functional.embedding_bag(bags.features, layer.table(weights), mode="sum")

    @staticmethod
    def backward(context: Any, output_gradient: Tensor) -> tuple[Tensor, None, None]:
        return (
            _by_feature(context.bags, output_gradient.contiguous()).view(-1).index_select(0, context.cells),
            None,
            None,
        )


def _by_feature(bags: Bags, values: Tensor) -> Tensor:
    """[features, labels]: the sum of [cases, labels] over the cases that have each feature."""
    return functional.embedding_bag(bags.cases_by_feature, values, bags.feature_starts, mode="sum")
