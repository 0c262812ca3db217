"""Batched beam search for the likeliest ways to cover a source with the units of an n-gram model."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.ngram import NgramModel
from hanlex.models.layers.paths import BLANK, Paths, trace_back


class UnitSearch(nn.Module):
    """Searches a table of the `branching` likeliest units for each history and source chunk.

    The table has back-off folded in, so extending a hypothesis is one look-up however many units a chunk has.
    It follows from the model, and so is left out of saved state.
    """

    row_keys: Tensor  # [rows] history node * chunks + source chunk, sorted
    row_scores: Tensor  # [rows, branching] log probabilities
    row_nodes: Tensor  # [rows, branching] the n-gram that gave each
    node_labels: Tensor  # [nodes]

    def __init__(self, model: NgramModel, unit_chunks: Tensor, unit_labels: Tensor, branching: int) -> None:
        """The model's tokens are the units, numbered so that `unit_chunks` never falls."""
        super().__init__()
        self._model = (model,)  # in a tuple, so that it is not saved a second time as a child module
        self._chunks = int(unit_chunks.max()) + 2  # with one more for the tokens that frame a sequence
        units = model.keys % model.symbols
        histories = model.keys // model.symbols
        node_chunks = functional.pad(unit_chunks, (0, 2), value=self._chunks - 1)[units]
        keys, rows = (histories * self._chunks + node_chunks).unique_consecutive(return_inverse=True)
        scores, nodes = _best_units(model, rows, branching)
        self.register_buffer("row_keys", keys, persistent=False)
        self.register_buffer("row_scores", scores, persistent=False)
        self.register_buffer("row_nodes", nodes, persistent=False)
        self.register_buffer("node_labels", functional.pad(unit_labels, (0, 2))[units], persistent=False)

    def forward(self, chunks: Tensor, lengths: Tensor, beam: int, margin: float, guide: Tensor | None = None) -> Paths:
        """`chunks[b, i, s]` is the source chunk of size s + 1 that ends at position i, or negative.

        Hypotheses more than `margin` behind the best are dropped. `guide`, [batch, position, labels], holds log
        scores for each position's label, which are added to the model's.
        """
        (model,) = self._model
        batch, longest, sizes = chunks.shape
        branching = self.row_scores.shape[1]
        # All [batch, source symbols covered, beam]. A hypothesis's origin is (size - 1) * beam + its parent.
        scores = self.row_scores.new_full((batch, longest + 1, beam), -math.inf)
        states, labels, origins = (torch.zeros_like(scores, dtype=torch.long) for _ in range(3))
        scores[:, 0, 0] = 0.0
        states[:, 0] = model.initial_state()
        for end in range(1, longest + 1):
            window = slice(max(end - sizes, 0), end)
            before = scores[:, window].flip(1)  # [batch, size - 1, beam]
            chunk = chunks[:, end - 1, : before.shape[1], None].expand_as(before)
            live = ((before > -math.inf) & (chunk >= 0)).flatten().nonzero()[:, 0]
            rows, log_backoff = model.back_off(
                self.row_keys, states[:, window].flip(1).take(live), chunk.take(live), self._chunks
            )
            extended = self.row_scores.index_select(0, rows) + (log_backoff + before.take(live))[:, None]
            if guide is not None:
                extended += self._guidance(guide[:, window], live // beam, rows)

            candidates = scores.new_full((before.numel(), branching), -math.inf).index_copy_(0, live, extended)
            best, picked = candidates.view(batch, -1).topk(beam)
            scores[:, end] = best.masked_fill_(best < best[:, :1] - margin, -math.inf)
            origins[:, end] = picked // branching
            row = states.new_zeros(before.numel()).index_copy_(0, live, rows).view(batch, -1).gather(1, origins[:, end])
            nodes = self.row_nodes.take(row * branching + picked % branching).long()
            states[:, end] = model.states.take(nodes)
            labels[:, end] = self.node_labels.take(nodes)

        last = torch.arange(batch, device=chunks.device), lengths
        final_states = states[last].flatten()
        closing, _ = model.step(final_states, torch.full_like(final_states, model.end))
        return Paths(trace_back(labels, origins, lengths), scores[last] + closing.view(batch, beam))

    def _guidance(self, guide: Tensor, cells: Tensor, rows: Tensor) -> Tensor:
        """[live, branching]: a unit's label at its first position, and blanks at its others."""
        guide = guide.flip(1)  # [batch, size - 1, labels], so that `cells` index its first two axes
        blanks = functional.pad(guide[:, :-1, BLANK].cumsum(1), (1, 0))
        labels = self.node_labels.take(self.row_nodes.index_select(0, rows).long())
        return guide.take(cells[:, None] * guide.shape[2] + labels) + blanks.take(cells)[:, None]


def _best_units(model: NgramModel, rows: Tensor, branching: int) -> tuple[Tensor, Tensor]:
    """Each row's best units: from its own n-grams, and from the row that it backs off to."""
    units = model.keys % model.symbols
    histories = model.keys // model.symbols
    firsts = torch.searchsorted(rows, torch.arange(int(rows[-1]) + 1, device=rows.device))
    scores = model.log_probs.new_full((len(firsts), branching), -math.inf)
    nodes = torch.zeros_like(scores, dtype=torch.int32)
    by_score = model.log_probs.argsort(descending=True, stable=True)
    ranked = by_score[rows[by_score].argsort(stable=True)]
    rank = torch.arange(len(rows), device=rows.device) - firsts[rows]
    kept = rank < branching
    scores[rows[kept], rank[kept]] = model.log_probs[ranked[kept]]
    nodes[rows[kept], rank[kept]] = ranked[kept].int()

    start = int((histories < 1).sum())
    while start < len(rows):  # one order at a time, from bigrams up
        stop = int((histories < start).sum())
        order_rows = slice(int(rows[start]), int(rows[stop - 1]) + 1)
        lower = rows[model.suffixes[firsts[order_rows]]]
        inherited = scores[lower] + model.log_backoffs[histories[firsts[order_rows]], None]
        row = rows[start:stop] - order_rows.start
        arc, column = (units[nodes[lower]][row] == units[start:stop, None]).nonzero(as_tuple=True)
        inherited[row[arc], column] = -math.inf  # the row has an n-gram of its own for that unit
        scores[order_rows], picked = torch.cat([scores[order_rows], inherited], 1).topk(branching)
        nodes[order_rows] = torch.cat([nodes[order_rows], nodes[lower]], 1).gather(1, picked)
        start = stop
    return scores, nodes
