"""Kleinberg's HITS with weighted edges, for many small graphs at once."""

import torch
from torch import Tensor

_ITERATIONS, _TOLERANCE = 200, 1e-7


def hits(sources: Tensor, targets: Tensor, weights: Tensor, graphs: Tensor) -> tuple[Tensor, Tensor]:
    """Authorities and hubs, each adding up to 1 in a graph. `graphs` gives that of each node."""

    def spread(scores: Tensor, along: Tensor, onto: Tensor) -> Tensor:
        sums = torch.zeros_like(scores).index_add_(0, onto, weights * scores[along])
        return sums / torch.zeros_like(sums).index_add_(0, graphs, sums)[graphs].clamp(min=1e-30)

    authorities = hubs = weights.new_ones(len(graphs))
    for _ in range(_ITERATIONS if len(weights) else 0):
        hubs = spread(authorities, targets, sources)
        authorities, before = spread(hubs, sources, targets), authorities
        if (authorities - before).abs().max() < _TOLERANCE:
            break
    return authorities, hubs
