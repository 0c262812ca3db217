"""Melamed's competitive linking, for many sentences at once."""

import torch
from torch import Tensor


def compete(owners: Tensor, spans: Tensor) -> Tensor:
    """Which candidates win. They come best first, and `spans` is [candidates, 2 sides, start and stop].

    In each round every sentence takes its best candidate, and drops those that overlap it on either side.
    """
    alive, won = torch.arange(len(owners), device=owners.device), torch.zeros_like(owners, dtype=torch.bool)
    while len(alive):
        own = owners[alive]
        firsts = own.new_zeros(int(own.max()) + 1).scatter_reduce_(0, own, alive, "amin", include_self=False)[own]
        won[firsts] = True
        mine, taken = spans[alive], spans[firsts]
        alive = alive[~((mine[..., 0] < taken[..., 1]) & (taken[..., 0] < mine[..., 1])).any(1)]
    return won
