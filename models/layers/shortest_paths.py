"""Shortest paths in a graph of edge arrays, by relaxing all edges at once."""

import torch
from torch import Tensor


def distances_from(
    starts: Tensor, sources: Tensor, targets: Tensor, costs: Tensor, longest: int
) -> tuple[Tensor, Tensor]:
    """From [nodes] costs to start with: each node's distance within `longest` steps, and the node before it, or -1."""
    distances = starts
    for _ in range(longest):
        before, distances = distances, distances.scatter_reduce(0, targets, distances[sources] + costs, "amin")
        if torch.equal(before, distances):
            break
    is_tight = (distances[sources] + costs <= distances[targets]) & (distances[targets] < starts[targets])
    nodes = torch.full_like(starts, -1, dtype=torch.long)
    return distances, nodes.scatter_reduce_(0, targets[is_tight], sources[is_tight], "amax")
