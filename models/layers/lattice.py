"""The best paths through a lattice of arcs, each of which rewrites a chunk of the source as a token."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import torch
from torch import Tensor

from hanlex.models.layers.paths import BLANK, Paths, trace_back
from hanlex.models.layers.tables import TableModule
from hanlex.text.vocabulary import Vocabulary

Step = Callable[[Tensor, Tensor], tuple[Tensor, Tensor]]  # (states, tokens) to (log scores, next states)


class Arcs(NamedTuple):
    """Each is [batch, position at which the arc ends, arc]."""

    tokens: Tensor  # from 1
    sizes: Tensor
    scores: Tensor  # -inf in unused slots


class ArcTable(TableModule):
    """Entries that each rewrite a chunk of text. An arc's token is its entry's number plus 1."""

    offsets: Tensor  # [chunks + 1] each chunk's first entry
    scores: Tensor  # [entries]

    def __init__(self) -> None:
        super().__init__()
        self.set_extra_state([])
        self.register_buffer("offsets", torch.empty(0, dtype=torch.long))
        self.register_buffer("scores", torch.empty(0))

    def fill(self, chunks: Sequence[str], scores: Sequence[float]) -> None:
        """One of each for every entry. A chunk's entries stand together, the likeliest first."""
        counts = Counter(chunks)
        self.set_extra_state(list(counts))
        self.offsets = self.offsets.new_tensor([0, *counts.values()]).cumsum(0)
        self.scores = self.scores.new_tensor(scores)

    def forward(self, words: Sequence[str], limit: int) -> Arcs:
        """Arcs for the first `limit` entries of each chunk of the words."""
        chunks = torch.as_tensor(self.chunks.encode_substrings(words, self._longest), device=self.offsets.device)
        batch, longest, sizes = chunks.shape
        known = chunks.clamp(min=0)
        counts = ((self.offsets[known + 1] - self.offsets[known]).clamp(max=limit) * (chunks >= 0)).view(-1, sizes)
        cells = torch.repeat_interleave(counts.flatten())
        rank = torch.arange(len(cells), device=chunks.device) - (counts.flatten().cumsum(0) - counts.flatten())[cells]
        entries = self.offsets[known.take(cells)] + rank
        place = cells // sizes, (counts.cumsum(1) - counts).take(cells) + rank
        shape = batch * longest, max(int(counts.sum(1).max()), 1)
        tables = (
            chunks.new_zeros(shape).index_put_(place, entries + 1),
            chunks.new_ones(shape).index_put_(place, cells % sizes + 1),
            self.scores.new_full(shape, -math.inf).index_put_(place, self.scores[entries]),
        )
        return Arcs(*(table.view(batch, longest, -1) for table in tables))

    def get_extra_state(self) -> list[str]:
        return self.chunks.entries

    def set_extra_state(self, state: list[str]) -> None:
        self.chunks = Vocabulary(state)
        self._longest = max(map(len, state), default=1)


def best_paths(
    arcs: Arcs,
    lengths: Tensor,
    beam: int,
    step: Step | None = None,
    initial_state: int = 0,
    viterbi: bool = False,
    closing: bool = False,
) -> Paths:
    """The `beam` best paths, best first, with tokens as their labels. `step` adds a language model's scores.

    With no `step` they are exact. With `viterbi`, the best path into every arc is kept besides the beam, so the
    first path is exact under a bigram model. With `closing`, each path ends with a step on the blank token.
    """
    batch, longest, width = arcs.tokens.shape
    slots = beam + width * viterbi
    scores = arcs.scores.new_full((batch, longest + 1, slots), -math.inf)
    states, labels, origins = (torch.zeros_like(scores, dtype=torch.long) for _ in range(3))
    scores[:, 0, 0], states[:, 0] = 0.0, initial_state
    rows = torch.arange(batch, device=lengths.device)
    for end in range(1, longest + 1):
        tokens, sizes, arc_scores = (table[:, end - 1] for table in arcs)
        start = rows[:, None], end - sizes
        extended = (scores[start] + arc_scores[..., None]).flatten(1)
        following = states[start].flatten(1)
        if step is not None:  # both are [batch, arc * slots + parent]
            live = extended.flatten().isfinite().nonzero()[:, 0]
            log_probs, reached = step(following.take(live), tokens.flatten()[live // slots])
            extended.view(-1).index_add_(0, live, log_probs)
            following.view(-1).index_copy_(0, live, reached)
        if viterbi:
            best, parents = extended.view(batch, width, slots).max(2)
            winners = torch.arange(width, device=rows.device) * slots + parents
            rest, others = _top(extended.scatter(1, winners, -math.inf), beam)
            scores[:, end] = torch.cat([best, rest], 1)
            picked = torch.cat([winners, others], 1)
        else:
            scores[:, end], picked = _top(extended, beam)
        states[:, end] = following.gather(1, picked)
        labels[:, end] = tokens.gather(1, picked // slots)
        origins[:, end] = (sizes.gather(1, picked // slots) - 1) * slots + picked % slots
    final = scores[rows, lengths]
    last_states = states[rows, lengths].flatten()
    if step is not None and closing:
        final = final + step(last_states, torch.full_like(last_states, BLANK))[0].view_as(final)
    final, order = _top(final, beam)
    return Paths(trace_back(labels, origins, lengths)[rows[:, None], order], final)


def _top(scores: Tensor, count: int) -> tuple[Tensor, Tensor]:
    """`topk` would break ties by the width of the batch's lattice, and counted models tie often."""
    best, places = scores.sort(dim=1, descending=True, stable=True)
    return best[:, :count], places[:, :count]
