"""How far apart sparse distributions are."""

import math

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows

_DENSE_CELLS = 2**22


def divergence_to_the_mean(counts: SparseRows, first: Tensor, second: Tensor) -> Tensor:
    """D(p‖m) + D(q‖m) in nats, where m is the mean of p and q, for pairs of rows. Each row has each column once."""
    shares = counts.with_values(counts.values / counts.each(counts.sums(counts.values)))
    sizes = shares.starts.diff()
    width = int(shares.columns.max()) + 1 if len(shares.columns) else 1
    # Only shared columns count. The longer row of a pair is made dense, and the shorter is looked up in it.
    is_swapped = sizes[first] < sizes[second]
    pairs = torch.where(is_swapped, second * shares.rows + first, first * shares.rows + second)
    pairs, inverse = pairs.unique(return_inverse=True)
    longer, numbers = (pairs // shares.rows).unique_consecutive(return_inverse=True)
    step = max(_DENSE_CELLS // width, 1)
    sums = [shares.values[:0]]
    for start in range(0, len(longer), step):
        batch = slice(*torch.searchsorted(numbers, numbers.new_tensor([start, start + step])).tolist())
        shorter = shares.take(pairs[batch] % shares.rows)
        cells = shorter.each((numbers[batch] - start) * width).add_(shorter.columns)
        p = shares.take(longer[start : start + step]).dense(width).take(cells)
        q = shorter.values
        sums.append(shorter.sums(p * (p / (p + q)).clamp_(min=1e-30).log_() + q * (q / (p + q)).log_()))
    return (2 * math.log(2) + torch.cat(sums))[inverse]
