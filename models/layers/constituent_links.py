"""The best links between the parts of two terms: in order, with none left out, one to many or many to one."""

from functools import cache
from itertools import permutations

import torch
from torch import Tensor

LONGEST_CROSSED = 6


def best_monotone(scores: Tensor) -> tuple[Tensor, Tensor]:
    """`scores` is [terms, width - 1, source, target]: of a target part given the source parts that end at a place.

    Gives [terms, target, 2], where each target's sources start and stop; and the score, or -inf if there is no way.
    """
    terms, widths, sources, targets = scores.shape
    # The best scores by the sources used, after `widths - 1` spare places.
    closed = scores.new_full((terms, sources + widths), -torch.inf)
    closed[:, widths - 1] = 0
    single = closed.new_full((terms, sources), -torch.inf)  # the same, if the last link has one source
    steps = []
    for target in range(targets):
        before = torch.stack([closed[:, widths - 1 - width :][:, :sources] for width in range(widths)], 1)
        goes_on = single > before[:, 0]
        before[:, 0] = torch.maximum(single, before[:, 0])
        single = before[:, 0] + scores[:, 0, :, target]
        best, width = (before + scores[..., target]).max(1)
        closed = torch.cat([torch.full_like(closed[:, :widths], -torch.inf), best], 1)
        steps.append((width, goes_on))
    last = scores.new_full((terms, 1), sources - 1, dtype=torch.long)
    is_held = goes_on.new_zeros(terms, 1)
    spans = []
    for width, goes_on in reversed(steps):
        extra_sources = width.gather(1, last) * ~is_held
        spans.append(torch.cat([last - extra_sources, last + 1], 1))
        is_held = goes_on.gather(1, last) & (extra_sources == 0)
        last = (last - (extra_sources + 1) * ~is_held).clamp(min=0)
    return torch.stack(spans[::-1], 1), closed[:, -1]


def best_permutation(scores: Tensor) -> tuple[Tensor, Tensor]:
    """The same for one-to-one links in any order, from [terms, source, target] with as many of each."""
    orders = torch.tensor(_orders(scores.shape[1]), device=scores.device)
    best, chosen = scores[:, orders, torch.arange(scores.shape[1], device=scores.device)].sum(2).max(1)
    return torch.stack([orders[chosen], orders[chosen] + 1], 2), best


@cache
def _orders(size: int) -> list[tuple[int, ...]]:
    return list(permutations(range(size)))
