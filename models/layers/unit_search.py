"""The tables with which `unit_beam` searches an n-gram model of units."""

import math

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.ngram import NgramModel
from hanlex.models.layers.paths import Paths
from hanlex.models.layers.tables import find_sorted
from hanlex.models.layers.unit_beam import UnitBeam


class UnitSearch(nn.Module):
    """Searches a table of the `branching` likeliest units for each history and source chunk.

    The table has back-off folded in, so extending a hypothesis is one look-up however many units a chunk has.
    It follows from the model, and so is left out of saved state.
    """

    def __init__(self, model: NgramModel, unit_chunks: Tensor, unit_labels: Tensor, branching: int) -> None:
        """The model's tokens are the units, numbered so that `unit_chunks` never falls."""
        super().__init__()
        chunk_count = int(unit_chunks.max()) + 2  # with one more for the tokens that frame a sequence
        units = model.keys % model.symbols
        histories = model.keys // model.symbols
        node_chunks = functional.pad(unit_chunks, (0, 2), value=chunk_count - 1)[units]
        keys, rows = (histories * chunk_count + node_chunks).unique_consecutive(return_inverse=True)
        scores, nodes = _best_units(model, rows, branching)
        closings, _ = model.step(model.states.long(), torch.full_like(model.keys, model.end))
        tables = {
            "row_keys": keys,
            "row_scores": scores.float(),
            "row_nodes": nodes,
            "node_labels": functional.pad(unit_labels, (0, 2))[units].int(),
            "node_states": model.states,
            "suffixes": model.suffixes,
            "log_backoffs": model.log_backoffs.float(),
            "closings": closings.float(),
            "chunk_count": keys.new_tensor([chunk_count]),
            "first_node": find_sorted(model.keys, keys.new_tensor([model.begin])),
        }
        self._tables = {name: table.cpu().numpy() for name, table in tables.items()}
        self.beam = UnitBeam(**self._tables)

    def forward(self, chunks: Tensor, lengths: Tensor, beam: int, margin: float, guide: Tensor | None = None) -> Paths:
        """As `UnitBeam`, for tensors."""
        scores = None if guide is None else guide.detach().float().cpu().numpy()
        return Paths.of(self.beam(chunks.cpu().numpy(), lengths.cpu().numpy(), beam, margin, scores), chunks.device)

    def runner_tables(self) -> dict[str, np.ndarray]:
        return self._tables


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
