"""Aligning utterances with every pattern of a trie at once, so that patterns share the work of a common start."""

import math

import torch
from torch import Tensor

from hanlex.models.layers.tables import MISSING
from hanlex.models.layers.trie import Trie


def alignment_scores(patterns: Trie, similarities: Tensor, lengths: Tensor) -> Tensor:
    """[utterances, patterns] from [symbols, utterances, words], none of them negative.

    A score is the highest sum over the cells of a path from the first two words to the last two, for each cell that
    such a path can have.
    """
    utterances = torch.arange(len(lengths), device=lengths.device)
    scores = similarities.new_zeros(int(patterns.entries.max()) + 1, len(lengths))
    running = similarities.cumsum(2)
    earlier = running - similarities
    sums = similarities.new_full((1, *similarities.shape[1:]), -math.inf)
    sums[..., 0] = 0
    for depth, (parents, symbols, entries) in enumerate(patterns.levels()):
        # A diagonal step never beats the two steps round it, and a run along the utterance is a cumulative sum.
        sums = (sums[parents] - earlier[symbols]).cummax(2).values.add_(running[symbols])
        ends = (entries != MISSING).nonzero()[:, 0]
        scores[entries[ends]] = sums[ends[:, None], utterances, lengths - 1] / (lengths + depth)
    return scores.T
