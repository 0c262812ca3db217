"""How strongly two events go together, from counts."""

import math

import torch
from torch import Tensor


def pointwise_information(both: Tensor, first: Tensor, second: Tensor, total: Tensor | float) -> Tensor:
    """log2 P(x, y) / P(x) P(y), as Church and Hanks define it; 0 for a pair never seen."""
    return torch.where(both > 0, (both * total / (first * second)).log2(), 0.0)


def mutual_information(both: Tensor, first: Tensor, second: Tensor, total: Tensor | float) -> Tensor:
    """Of the two events as binary variables, in bits."""
    cells = (
        (both, first, second),
        (first - both, first, total - second),
        (second - both, total - first, second),
        (total - first - second + both, total - first, total - second),
    )
    return torch.stack([cell[0] / total * pointwise_information(*cell, total) for cell in cells]).sum(0)


def correlation(both: Tensor, first: Tensor, second: Tensor, total: Tensor | float) -> Tensor:
    """The one-sided root of chi-square over the total, from -1 to 1; 0 if either event is certain or impossible."""
    spread = (first * (total - first)).sqrt() * (second * (total - second)).sqrt()
    return torch.where(spread > 0, (both * total - first * second) / spread, 0.0)


def likelihood_ratio(both: Tensor, first: Tensor, second: Tensor, total: Tensor | float) -> Tensor:
    """Dunning's G², which is negative here where the two avoid each other."""
    sign = (both * total - first * second).sign()
    return 2 * math.log(2) * total * mutual_information(both, first, second, total) * sign
