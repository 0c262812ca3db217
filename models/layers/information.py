"""Information gain of categorical features, for many groups of cases at once."""

from typing import NamedTuple

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import in_order

VALUES = 2**20  # a feature's values are below this


class Splits(NamedTuple):
    """Each is [groups, features]. Information is in nats, summed over a group's cases."""

    gain: Tensor
    split_information: Tensor
    large_branches: Tensor  # how many values have at least `min_cases`


def measure_splits(cases: Tensor, labels: Tensor, groups: Tensor, label_counts: Tensor, min_cases: int = 1) -> Splits:
    """`cases` is [cases, features], and `label_counts` is [groups, labels]."""
    label_counts = label_counts.to(torch.float32 if cases.device.type == "mps" else torch.float64)
    label_total = label_counts.shape[1]
    sizes = label_counts.sum(1)

    def by_group(group: Tensor, amounts: Tensor) -> Tensor:
        return torch.zeros_like(sizes).index_add_(0, group, amounts.to(sizes.dtype))

    def weighed(counts: Tensor) -> Tensor:
        return torch.xlogy(counts.to(sizes.dtype), counts.to(sizes.dtype))

    entropy = weighed(sizes) - weighed(label_counts).sum(1)
    columns = []
    for values in cases.T:
        cells, cell_sizes = in_order((groups * VALUES + values) * label_total + labels).unique_consecutive(
            return_counts=True
        )
        branches, branch = (cells // label_total).unique_consecutive(return_inverse=True)
        branch_sizes = torch.zeros_like(branches).index_add_(0, branch, cell_sizes)
        within = by_group(branches // VALUES, weighed(branch_sizes))
        remaining = within - by_group(cells // label_total // VALUES, weighed(cell_sizes))
        large = by_group(branches // VALUES, branch_sizes >= min_cases)
        columns.append(torch.stack([entropy - remaining, weighed(sizes) - within, large]))
    return Splits(*torch.stack(columns, 2))
