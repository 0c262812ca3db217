"""Average-link clustering by reciprocal nearest neighbours."""

from typing import NamedTuple

import torch
from torch import Tensor


class Merges(NamedTuple):
    """Each is [items - 1], the most similar first. A cluster has the number of its first item."""

    kept: Tensor
    joined: Tensor  # the cluster that becomes part of `kept`
    similarities: Tensor


def agglomerate(similarities: Tensor) -> Merges:
    """From a symmetric [items, items]. All pairs that are each other's nearest merge at once."""
    table, names = similarities.clone(), torch.arange(len(similarities), device=similarities.device)
    sizes, found = table.new_ones(len(table)), [(names[:0], names[:0], table.new_zeros(0))]
    while len(table) > 1:
        best, nearest = table.fill_diagonal_(-torch.inf).max(1)
        places = torch.arange(len(table), device=table.device)
        first = places[(nearest[nearest] == places) & (places < nearest)]
        first = first if len(first) else best.argmax()[None]  # rounding may have broken the symmetry
        first, second = torch.minimum(first, nearest[first]), torch.maximum(first, nearest[first])
        found.append((names[first], names[second], table[first, second]))
        shares = (sizes[first] / (sizes[first] + sizes[second]))[:, None]
        table.fill_diagonal_(0)
        for side in (table, table.T):
            side[first] = shares * side[first] + (1 - shares) * side[second]
        sizes[first] += sizes[second]
        left = torch.ones_like(names, dtype=torch.bool).index_fill_(0, second, False)
        table, names, sizes = table[left][:, left], names[left], sizes[left]
    kept, joined, levels = map(torch.cat, zip(*found, strict=True))
    order = levels.round(decimals=5).argsort(descending=True, stable=True)
    return Merges(kept[order], joined[order], levels[order])


def cut_merges(merges: Merges, count: int) -> Tensor:
    """[items]: each one's cluster, when only `count` are left."""
    parents = torch.arange(len(merges.kept) + 1, device=merges.kept.device)
    done = max(len(parents) - count, 0)
    parents[merges.joined[:done]] = merges.kept[:done]
    for _ in range(len(parents).bit_length()):
        parents = parents[parents]
    return parents.unique(return_inverse=True)[1]
