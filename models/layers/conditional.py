"""A conditional distribution, smoothed by interpolated, modified Kneser-Ney, whose contexts may be of any kind."""

from collections.abc import Sequence

import torch
from torch import Tensor

from hanlex.models.layers.maxent import conjunctions, joined_key
from hanlex.models.layers.ngram import discounts_for
from hanlex.models.layers.tables import MISSING, TableModule, find_sorted


class KneserNey(TableModule):
    """P(outcome | contexts), backing off by dropping the last context. It can take in more events at any time."""

    events: Tensor  # [distinct events, contexts + 1], the outcome last
    counts: Tensor  # [distinct events]
    context_keys: Tensor  # sorted, of all levels
    leftovers: Tensor  # the weight that each context leaves to the shorter one
    event_keys: Tensor  # sorted, of all levels
    shares: Tensor  # each event's discounted count over its context's
    outcomes: Tensor  # how many there may be

    def __init__(self) -> None:
        super().__init__()
        self._seen: list[Tensor] = []
        for name in ("events", "counts", "context_keys", "event_keys"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        for name in ("leftovers", "shares", "outcomes"):
            self.register_buffer(name, torch.empty(0))

    def accumulate(self, events: Tensor) -> None:
        """[events, contexts + 1]."""
        self._seen.append(events)

    def update(self, outcomes: int | None = None) -> None:
        """Without `outcomes` the vocabulary is open: there is one more than were seen."""
        added = torch.cat(self._seen)
        self._seen = []
        events = torch.cat([self.events.view(-1, added.shape[1]), added])
        counts = torch.cat([self.counts, torch.ones_like(added[:, 0])])
        levels: list[tuple[Tensor, ...]] = []
        for level in range(added.shape[1] - 1, -1, -1):
            contexts = conjunctions(events, [range(level)])[:, 0] + level
            keys, event = joined_key(contexts, events[:, -1]).unique(return_inverse=True)
            first = torch.zeros_like(keys).scatter_reduce_(
                0, event, torch.arange(len(event), device=keys.device), "amax"
            )
            events = events[first]
            counts = torch.zeros_like(keys).index_add_(0, event, counts)
            if not levels:
                self.events, self.counts = events, counts
            context_keys, context = contexts[first].unique(return_inverse=True)
            discounts = discounts_for(counts.float())
            zeros = self.shares.new_zeros(len(context_keys))
            totals = zeros.index_add(0, context, counts.float())
            leftovers = zeros.index_add(0, context, discounts) / totals
            levels.append((context_keys, leftovers, keys, (counts - discounts) / totals[context]))
            counts = torch.ones_like(counts)  # a shorter event counts once for each longer one
        context_keys, leftovers, event_keys, shares = (torch.cat(parts) for parts in zip(*levels, strict=True))
        self.context_keys, by_context = context_keys.sort()
        self.event_keys, by_event = event_keys.sort()
        self.leftovers = leftovers[by_context]
        self.shares = shares[by_event]
        self.outcomes = self.shares.new_tensor([outcomes or len(events) + 1])

    def forward(self, contexts: Sequence[Tensor], outcomes: Tensor) -> Tensor:
        """Probabilities, in the shape that the contexts and the outcomes broadcast to."""
        probabilities = 1 / self.outcomes
        joined = outcomes.new_ones(())
        for level in range(len(contexts) + 1):
            joined = joined_key(joined, contexts[level - 1]) if level else joined
            context = joined_key(joined, 0) + level
            place = find_sorted(self.context_keys, context.contiguous())
            # Most long contexts were never seen, and their events need no search.
            context, asked, is_seen = torch.broadcast_tensors(context, outcomes, place != MISSING)
            event = find_sorted(self.event_keys, joined_key(context[is_seen], asked[is_seen]))
            discounted = self.shares.new_zeros(is_seen.shape).masked_scatter_(
                is_seen, self.shares[event] * (event != MISSING)
            )
            probabilities = discounted + torch.where(place == MISSING, 1.0, self.leftovers[place]) * probabilities
        return probabilities
