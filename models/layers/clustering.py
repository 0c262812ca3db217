"""Clustering, for many sets of documents at once."""

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows, stable_order


def inner_products(vectors: SparseRows, sets: int) -> Tensor:
    """[sets, size, size] between the rows of each set, which stand together and have each column once."""
    size = vectors.rows // sets
    owners = vectors.owners()
    width = int(vectors.columns.max()) + 1 if len(owners) else 1
    # Each set gets its own numbers for the columns that two of its rows share. The others count only on the diagonal.
    cells = owners // size * width + vectors.columns
    order = stable_order(cells) if sets * width < 2**31 else cells.argsort()
    distinct, counts = cells[order].unique_consecutive(return_counts=True)
    shared = (distinct // width)[counts > 1]
    numbers = torch.arange(len(shared), device=cells.device) - torch.searchsorted(shared, shared)
    chosen = order[(counts > 1).repeat_interleave(counts)]
    dense = vectors.values.new_zeros(vectors.rows, int(numbers.max()) + 1 if len(numbers) else 1)
    dense[owners[chosen], numbers.repeat_interleave(counts[counts > 1])] = vectors.values[chosen]
    dense = dense.view(sets, size, -1)
    products = dense @ dense.mT
    products.diagonal(dim1=1, dim2=2).copy_(vectors.sums(vectors.values.square()).view(sets, size))
    return products


def incremental_clusters(products: Tensor, threshold: float) -> Tensor:
    """[sets, clusters, documents] of 0 and 1, from the documents' inner products.

    Each document in turn joins every cluster whose centroid has a cosine above `threshold` with it, or else starts
    one. A cluster has the number of its first document. An empty document joins none and starts none.
    """
    members = torch.zeros_like(products)
    squares = products.new_zeros(products.shape[:2])  # of the length of the sum of each cluster's members
    for turn in range(products.shape[1]):
        square = products[:, turn, turn]
        overlaps = (members[:, :turn, :turn] @ products[:, turn, :turn, None])[..., 0]
        joins = overlaps > threshold * (squares[:, :turn] * square[:, None]).sqrt()
        members[:, :turn, turn] = joins
        squares[:, :turn] += joins * (2 * overlaps + square[:, None])
        members[:, turn, turn] = is_first = ~joins.any(1) & (square > 0)
        squares[:, turn] = is_first * square
    return members
