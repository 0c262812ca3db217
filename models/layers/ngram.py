"""An interpolated, modified Kneser-Ney n-gram model (Chen and Goodman), held as a back-off automaton.

Each n-gram seen is a node. Node 0 is the empty history, and the others are sorted by their key,
`history node * symbols + last token`, so shorter n-grams come first and a node's children stand together.
"""

from itertools import pairwise

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.tables import MISSING, TableModule, find_sorted, length_mask

ROOT = 0
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)  # when the data are too few to estimate them


class NgramModel(TableModule):
    """Probabilities of sequences of the tokens 0 to `tokens` - 1, each closed by `end`."""

    keys: Tensor  # [nodes]
    log_probs: Tensor  # [nodes] of the last token given the history
    log_backoffs: Tensor  # [nodes] the weight that the node, as a history, leaves to its suffix
    suffixes: Tensor  # [nodes] the node without its first token
    states: Tensor  # [nodes] the longest suffix that is the history of something

    def __init__(self, order: int, tokens: int, discount_scale: float = 1.0) -> None:
        super().__init__()
        self.order, self.discount_scale = order, discount_scale
        self.end = tokens
        self.begin = tokens + 1
        self.symbols = tokens + 2
        self._seen: list[Tensor] = []
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        self.register_buffer("log_probs", torch.empty(0))
        self.register_buffer("log_backoffs", torch.empty(0))
        self.register_buffer("suffixes", torch.empty(0, dtype=torch.int32))
        self.register_buffer("states", torch.empty(0, dtype=torch.int32))

    def accumulate(self, tokens: Tensor, lengths: Tensor) -> None:
        """Take in a batch of sequences: `tokens` is [batch, longest]."""
        framed = functional.pad(tokens, (1, 1), value=self.begin).scatter(1, lengths[:, None] + 1, self.end)
        self._seen.append(framed[length_mask(lengths + 2, framed.shape[1])])

    def update(self) -> None:
        """Estimate the model from all that was accumulated."""
        keys, suffixes, counts, opens, bounds = self._count(torch.cat(self._seen))
        self._seen = []
        histories = keys // self.symbols
        nodes = len(keys)
        # Below the top order an n-gram counts once for each token seen before it, if one can be.
        lower = ~opens & (torch.arange(nodes, device=keys.device) < bounds[-2])
        counts = torch.where(lower, suffixes.bincount(minlength=nodes), counts).float()
        counts[keys == self.begin] = 0.0

        probs = torch.ones_like(counts)
        backoffs = torch.ones_like(counts)
        probs[ROOT] = 1 / (self.symbols - 1)
        states = torch.zeros_like(suffixes)
        is_history = histories[1:].bincount(minlength=nodes) > 0
        for start, stop in pairwise(bounds):
            count = counts[start:stop]
            history = histories[start:stop]
            suffix = suffixes[start:stop]
            discount = discounts_for(count, self.discount_scale)
            total = torch.zeros_like(counts).index_add_(0, history, count)[history]
            backoffs[history] = torch.zeros_like(counts).index_add_(0, history, discount)[history] / total
            probs[start:stop] = (count - discount) / total + backoffs[history] * probs[suffix]
            itself = torch.arange(start, stop, device=keys.device)
            states[start:stop] = torch.where(is_history[start:stop], itself, states[suffix])
        self.keys = keys
        self.suffixes = suffixes.int()
        self.states = states.int()
        self.log_probs = probs.log()
        self.log_backoffs = backoffs.log()

    def initial_state(self) -> Tensor:
        """[1]: the state before a sequence's first token."""
        return self.states[find_sorted(self.keys, self.keys.new_tensor([self.begin]))].long()

    def back_off(self, keys: Tensor, states: Tensor, labels: Tensor, stride: int) -> tuple[Tensor, Tensor]:
        """Shorten each state until `state * stride + label` is among `keys`.

        Returns its position there (`MISSING` if not even the empty history has it) and the log back-off weight.
        """
        positions = torch.full_like(states, MISSING)
        log_backoff = torch.zeros_like(states, dtype=self.log_probs.dtype)
        pending = torch.arange(len(states), device=states.device)
        while len(pending):
            position = find_sorted(keys, states * stride + labels)
            positions[pending] = position
            missed = position == MISSING
            log_backoff.index_add_(0, pending, self.log_backoffs.take(states) * missed)
            retry = (missed & (states != ROOT)).nonzero()[:, 0]
            pending = pending.take(retry)
            labels = labels.take(retry)
            states = self.suffixes.take(states.take(retry)).long()
        return positions, log_backoff

    def step(self, states: Tensor, tokens: Tensor) -> tuple[Tensor, Tensor]:
        """The log probability of each token in its state, and the state that follows. Both are [batch]."""
        nodes, log_backoff = self.back_off(self.keys, states, tokens, self.symbols)
        nodes = nodes.clamp(min=ROOT)  # the root holds the uniform probability, for tokens never seen
        return log_backoff + self.log_probs.take(nodes), self.states.take(nodes).long()

    def forward(self, tokens: Tensor, lengths: Tensor) -> Tensor:
        """[batch]: the log probability of each whole sequence."""
        closed = functional.pad(tokens, (0, 1)).scatter(1, lengths[:, None], self.end)
        states = self.initial_state().repeat(len(tokens))
        totals = self.log_probs.new_zeros(len(tokens))
        for position in range(closed.shape[1]):
            live = (lengths >= position).nonzero()[:, 0]
            log_probs, states[live] = self.step(states[live], closed[live, position])
            totals.index_add_(0, live, log_probs)
        return totals

    def _count(self, text: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor, list[int]]:
        """Each node's key, suffix, count and whether it opens a sequence; and where each order starts."""
        zero = text.new_zeros(1)
        keys = [zero - 1]
        suffixes = [zero]
        counts = [zero]
        opens = [zero.bool()]
        bounds = [1]
        ends = torch.arange(len(text), device=text.device)
        ending_at = torch.zeros_like(text)  # the node of the previous order that ends at each position
        for size in range(1, self.order + 1):
            extended = ending_at[ends - 1] * self.symbols + text[ends]
            key, node, count = extended.unique(return_inverse=True, return_counts=True)
            opening = text[ends - size + 1] == self.begin
            keys.append(key)
            counts.append(count)
            suffixes.append(torch.zeros_like(key).scatter_(0, node, ending_at[ends]))
            opens.append(torch.zeros_like(key, dtype=torch.bool).scatter_(0, node, opening))
            ending_at[ends] = bounds[-1] + node
            bounds.append(bounds[-1] + len(key))
            ends = ends[~opening]
        return torch.cat(keys), torch.cat(suffixes), torch.cat(counts), torch.cat(opens), bounds


def discounts_for(counts: Tensor, scale: float = 1.0) -> Tensor:
    """What to take from each count of one order: one amount for 1, one for 2, one for more."""
    seen = counts.clamp(max=5).long().bincount(minlength=6).tolist()
    discounts = list(_FALLBACK_DISCOUNTS)
    if all(seen[1:5]):
        ratio = seen[1] / (seen[1] + 2 * seen[2])
        estimates = [count - (count + 1) * ratio * seen[count + 1] / seen[count] for count in (1, 2, 3)]
        if min(estimates) > 0:
            discounts = estimates
    discounts = [min(amount * scale, count) for count, amount in enumerate(discounts, 1)]
    return counts.new_tensor([0.0, *discounts])[counts.clamp(max=3).long()]
