"""Melamed's competitive linking, for many sentences at once."""

import torch
from torch import Tensor


def compete(owners: Tensor, spans: Tensor) -> Tensor:
    """Which candidates win. They come best first, and `spans` is [candidates, 2 sides, start and stop].

    In each round every sentence takes its best candidate, and drops those that overlap it on either side.
    """
    alive = torch.arange(len(owners), device=owners.device)
    won = torch.zeros_like(owners, dtype=torch.bool)
    while len(alive):
        sentences = owners[alive]
        firsts = sentences.new_zeros(int(sentences.max()) + 1).scatter_reduce_(
            0, sentences, alive, "amin", include_self=False
        )[sentences]
        won[firsts] = True
        candidates = spans[alive]
        taken = spans[firsts]
        alive = alive[~((candidates[..., 0] < taken[..., 1]) & (taken[..., 0] < candidates[..., 1])).any(1)]
    return won
