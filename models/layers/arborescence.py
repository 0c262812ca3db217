"""The best dependency tree of each sentence, crossing arcs included: Chu, Liu and Edmonds, for a batch at once.

Each round contracts every cycle of every sentence. The matrix keeps its shape, and a contracted cycle is a group of
words with one number.
"""

import torch
from torch import Tensor

from hanlex.models.layers.tables import length_mask


@torch.no_grad()
def best_trees(scores: Tensor, lengths: Tensor) -> Tensor:
    """[sentences, words] heads, with exactly one word on the root, which is 0. Padding gets 0 too.

    `scores` is [sentences, words, 1 + words], of a dependent and its head.
    """
    size = scores.shape[2]
    is_word = length_mask(lengths + 1, size)
    scores = torch.nn.functional.pad(scores.float().nan_to_num(0.0, 1e9, -1e9), (0, 0, 1, 0))
    scores = scores.masked_fill(~is_word[:, None], -torch.inf)
    groups = torch.arange(size, device=scores.device) * is_word  # padding is in the root's group
    heads = _contracted(scores, groups, one_root=False)[0]
    # Most sentences have one root by themselves, and insisting on it takes many more rounds.
    again = (((heads == 0) & (groups > 0)).sum(1) > 1).nonzero()[:, 0]
    if len(again):
        heads[again] = _contracted(scores[again], groups[again], one_root=True)[0]
    return heads[:, 1:]


def _contracted(scores: Tensor, groups: Tensor, one_root: bool) -> tuple[Tensor, Tensor]:
    """The heads of the words by which the groups are entered, and which words those are. Both are [sentences, nodes].

    With `one_root` no arc leaves the root until all words are in one group, as Gabow and Tarjan do it.
    """
    nodes = torch.arange(groups.shape[1], device=groups.device).expand_as(groups)
    between = scores.masked_fill(groups[:, :, None] == groups[:, None], -torch.inf)
    if one_root:
        between[:, :, 0] = between[:, :, 0].masked_fill((groups > 1).any(1, keepdim=True), -torch.inf)
    best, heads = between.max(2)
    best = best.masked_fill(groups == 0, 0)
    of_group = torch.full_like(best, -torch.inf).scatter_reduce(1, groups, best, "amax").gather(1, groups)
    is_entry = (_least(nodes.masked_fill(best < of_group, len(nodes[0])), groups) == nodes) & (groups > 0)
    heads = heads * is_entry
    parents = torch.zeros_like(groups).scatter_add(1, groups, groups.gather(1, heads))
    merged = _cycles(parents).gather(1, groups)
    cyclic = (merged != groups).any(1).nonzero()[:, 0]
    if len(cyclic):
        outer_heads, is_outer = _contracted((scores - of_group[:, :, None])[cyclic], merged[cyclic], one_root)
        own = groups[cyclic]
        is_entered = torch.zeros_like(own).scatter_add(1, own, is_outer.long()).gather(1, own) > 0
        heads[cyclic] = torch.where(is_entered, outer_heads, heads[cyclic])
        is_entry[cyclic] = torch.where(is_entered, is_outer, is_entry[cyclic])
    return heads, is_entry


def _cycles(parents: Tensor) -> Tensor:
    """For each group the least number in its cycle, or else its own. By doubling the steps taken."""
    own = torch.arange(parents.shape[1], device=parents.device).expand_as(parents)
    least, far = own, parents
    for _ in range(parents.shape[1].bit_length()):
        least, far = least.minimum(least.gather(1, far)), far.gather(1, far)
    is_in_cycle = torch.zeros_like(parents).scatter(1, far, 1) > 0
    return torch.where(is_in_cycle, least, own)


def _least(values: Tensor, groups: Tensor) -> Tensor:
    """For each node, the least value in its group. In floats, which every device can reduce."""
    least = torch.full_like(values, torch.inf, dtype=torch.float).scatter_reduce(1, groups, values.float(), "amin")
    return least.gather(1, groups).long()
