"""Hierarchical clustering by reciprocal nearest neighbours."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor


class Merges(NamedTuple):
    """Each is [items - 1], the most similar first. A cluster has the number of its first item."""

    kept: Tensor
    joined: Tensor  # the cluster that becomes part of `kept`
    similarities: Tensor


def agglomerate(products: Tensor, ward: bool = False) -> Merges:
    """From [items, items] inner products. All pairs that are each other's nearest merge at once.

    The similarity is the average link; or with `ward`, 1 less the growth of the sum of squares.
    """
    table = products.clone()
    names = torch.arange(len(products), device=products.device)
    sizes = table.new_ones(len(table))
    rounds = [(names[:0], names[:0], table.new_zeros(0))]
    while len(table) > 1:
        squares = table.diagonal()
        similarities = (
            1 - (squares[:, None] + squares - 2 * table) / (1 / sizes[:, None] + 1 / sizes) if ward else table.clone()
        )
        best, nearest = similarities.fill_diagonal_(-torch.inf).max(1)
        places = torch.arange(len(table), device=table.device)
        first = places[(nearest[nearest] == places) & (places < nearest)]
        first = first if len(first) else best.argmax()[None]  # rounding may have broken the symmetry
        first, second = torch.minimum(first, nearest[first]), torch.maximum(first, nearest[first])
        rounds.append((names[first], names[second], similarities[first, second]))
        shares = (sizes[first] / (sizes[first] + sizes[second]))[:, None]
        for side in (table, table.T):
            side[first] = shares * side[first] + (1 - shares) * side[second]
        sizes[first] += sizes[second]
        left = torch.ones_like(names, dtype=torch.bool).index_fill_(0, second, False)
        table = table[left][:, left]
        names = names[left]
        sizes = sizes[left]
    kept, joined, levels = map(torch.cat, zip(*rounds, strict=True))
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


def merge_tree(merges: Merges, names: Sequence[str]) -> tuple[dict[str, str], dict[str, float]]:
    """Each leaf's and inner node's parent, and each inner node's height."""
    tops = list(names)
    parents = dict[str, str]()
    heights = dict[str, float]()
    for number, (kept, joined, similarity) in enumerate(zip(*(part.tolist() for part in merges), strict=True)):
        parents[tops[kept]] = parents[tops[joined]] = tops[kept] = f"/{number}"
        heights[tops[kept]] = round(1 - similarity, 4)
    return parents, heights
