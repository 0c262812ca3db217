"""A linear classifier over sparse real features."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule

_CURVATURE = 0.3  # of the loss, as a share of what it is at the start


class Cases(NamedTuple):
    rows: SparseRows
    by_feature: SparseRows  # the transpose, which makes the gradient a second product
    signs: Tensor  # [cases, labels] 1 for the case's own label, else -1

    @classmethod
    def of(cls, rows: SparseRows, labels: Tensor, features: int, label_total: int) -> "Cases":
        """`labels` are numbers, or [cases, labels] 1 for each that applies."""
        members = labels if labels.dim() == 2 else functional.one_hot(labels, label_total)
        return cls(rows, rows.transposed(features), 2.0 * members - 1)

    def share(self, rank: int, size: int) -> "Cases":
        rows = self.rows.take(torch.arange(self.rows.rows, device=self.signs.device)[rank::size])
        return Cases(rows, rows.transposed(self.by_feature.rows), self.signs[rank::size])


class BagLinear(TableModule):
    scales: Tensor  # [features + 1, 1] in training, what the parameters of each and of the bias are multiplied by

    def __init__(self) -> None:
        super().__init__()
        self.weights = nn.Parameter(torch.empty(0))
        self.bias = nn.Parameter(torch.empty(0))
        self.register_buffer("scales", torch.empty(0))

    def start(self, parts: Sequence[SparseRows], features: int, labels: int, cost: float) -> None:
        """The optimiser moves rare features in longer steps, so L-BFGS needs a third of the iterations."""
        self.weights = nn.Parameter(self.weights.new_zeros(features, labels))
        self.bias = nn.Parameter(self.bias.new_zeros(labels))
        squares = self.scales.new_zeros(features + 1)
        for rows in parts:
            squares.index_add_(0, rows.columns, rows.values.square())
            squares[-1] += rows.rows
        self.scales = (1 + cost * _CURVATURE * squares).rsqrt()[:, None]

    def finish(self) -> None:
        """Fold the scales into the weights."""
        if len(self.scales):
            self.weights.data = self.weights.data * self.scales[:-1]
            self.bias.data = self.bias.data * self.scales[-1]
            self.scales = self.scales.new_empty(0)

    def margins(self, cases: Cases) -> Tensor:
        """[cases, labels] for training each label against the rest."""
        return cases.signs * (_Product.apply(self.weights * self.scales[:-1], cases) + self.bias * self.scales[-1])

    def single_scores(self, rows: SparseRows) -> Tensor:
        """[cases] for training with one label, where a transpose would take more memory than it saves time."""
        return _Dot.apply((self.weights * self.scales[:-1]).view(-1), rows) + self.bias * self.scales[-1]

    def penalty(self) -> Tensor:
        return (self.weights * self.scales[:-1]).square().sum() / 2

    def forward(self, rows: SparseRows) -> Tensor:
        return rows.times(self.weights) + self.bias


def rounded_hinge(margins: Tensor, width: float) -> Tensor:
    """The hinge loss with a parabola for its corner, which L-BFGS needs."""
    shortfall = (1 + width / 2 - margins).relu()
    return functional.smooth_l1_loss(shortfall, torch.zeros_like(shortfall), reduction="sum", beta=width)


class _Product(torch.autograd.Function):
    """Autograd's own gradient of `embedding_bag` sorts the indices on every call."""

    @staticmethod
    def forward(context: Any, weights: Tensor, cases: Cases) -> Tensor:
        context.cases = cases
        return cases.rows.times(weights)

    @staticmethod
    def backward(context: Any, output_gradient: Tensor) -> tuple[Tensor, None]:
        return context.cases.by_feature.times(output_gradient.contiguous()), None


class _Dot(torch.autograd.Function):
    """Autograd would keep an array as long as the entries for each step."""

    @staticmethod
    def forward(context: Any, weights: Tensor, rows: SparseRows) -> Tensor:
        context.rows, context.features = rows, len(weights)
        return rows.times(weights[:, None])[:, 0]

    @staticmethod
    def backward(context: Any, output_gradient: Tensor) -> tuple[Tensor, None]:
        rows = context.rows
        entries = rows.each(output_gradient.contiguous()) * rows.values
        return entries.new_zeros(context.features).index_add_(0, rows.columns, entries), None
