"""Latent semantic analysis by randomised subspace iteration."""

from collections.abc import Callable

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows

_SPARE, _ITERATIONS = 10, 3


def leading_directions(
    gram: Callable[[Tensor], Tensor], size: int, rank: int, device: torch.device
) -> tuple[Tensor, Tensor]:
    """A matrix's left singular vectors [size, rank] and values, given the product with itself times its transpose."""
    start = torch.randn(size, min(rank + _SPARE, size), generator=torch.Generator().manual_seed(0), device="cpu")
    image = gram(start.to(device))
    for _ in range(_ITERATIONS):
        basis = torch.linalg.qr(image).Q.contiguous()
        image = gram(basis)
    squares, rotation = (part.flip(-1)[..., :rank] for part in torch.linalg.eigh(basis.T @ image))
    return basis @ rotation, squares.clamp(min=0).sqrt()


def latent_rows(matrix: SparseRows, width: int, rank: int) -> tuple[Tensor, Tensor]:
    """A sparse matrix's left singular vectors [rows, rank] and values."""
    transposed = matrix.transposed(width)
    return leading_directions(
        lambda basis: matrix.times(transposed.times(basis)), matrix.rows, rank, matrix.values.device
    )
