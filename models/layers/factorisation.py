"""Non-negative matrix factorisation by hierarchical alternating least squares (Cichocki and Phan)."""

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows

_FLOOR = 1e-12  # a factor of zeros could never grow again
_START = 1e-3


def factorise(matrix: SparseRows, width: int, rank: int, passes: int) -> tuple[Tensor, Tensor]:
    """[rows, rank] and [width, rank], whose product is near the matrix. Each factor starts as one of its rows."""
    transposed = matrix.transposed(width)
    right = _unlike_rows(matrix.unit(), width, min(rank, matrix.rows)) + _START
    left = right.new_zeros(matrix.rows, right.shape[1])
    for _ in range(passes):
        left = _improved(left, matrix.times(right), right.T @ right)
        right = _improved(right, transposed.times(left), left.T @ left)
    return left, right


def _unlike_rows(matrix: SparseRows, width: int, count: int) -> Tensor:
    """[width, count]. As in k-means++, a row is the likelier drawn the farther it is from those drawn before."""
    nearest = matrix.values.new_zeros(matrix.rows)
    drawn = []
    for _ in range(count):
        row = torch.multinomial((1 - nearest.cpu()).clamp(min=1e-3) ** 4, 1).to(nearest.device)
        drawn.append(matrix.take(row).dense(width).T)
        nearest = nearest.maximum(matrix.times(drawn[-1])[:, 0])
    return torch.cat(drawn, 1)


def _improved(factors: Tensor, products: Tensor, gram: Tensor) -> Tensor:
    """Each column in turn takes its best value given the others."""
    factors = factors.T.contiguous()
    products = products.T.contiguous()
    for column, (wanted, overlaps) in enumerate(zip(products, gram, strict=True)):
        step = (wanted - overlaps @ factors) / overlaps[column].clamp(min=1e-9)
        factors[column].add_(step).clamp_(min=_FLOOR)
    return factors.T.contiguous()
