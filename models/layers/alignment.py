"""Monotone many-to-many alignment of two sequences, and EM over the aligned units.

A unit pairs a chunk of the source with a chunk of the target. Its shape is the two chunks' sizes. Every
unit takes at least one source symbol, so the lattice can be filled one source position at a time.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.tables import MISSING, TableModule, find_sorted

Shape = tuple[int, int]

_CHUNK_IDS = 2**31  # a unit's key is source chunk * _CHUNK_IDS + target chunk
_NEGLIGIBLE_COUNT = 1e-6
_UNSEEN_LOG_PROB = -40.0  # finite, so that a pair with a unit never seen can still be aligned


class ChunkLattice(NamedTuple):
    """Ids of the chunks that end at each position of a batch of pairs; negative where there is none."""

    source: Tensor  # [batch, source position, size - 1]
    target: Tensor  # [batch, target position + 1, size], with the empty chunk at size 0
    source_lengths: Tensor  # [batch]
    target_lengths: Tensor  # [batch]
    shapes: Sequence[Shape]  # those that a unit may have


def unit_marginals(
    scores: Tensor,
    shapes: Sequence[Shape],
    source_lengths: Tensor,
    target_lengths: Tensor,
    best_only: bool = False,
) -> tuple[Tensor, Tensor]:
    """The probability that each unit is used, and each pair's total log score.

    `scores[i, k, j, b]` is the log score of the unit of shape k that ends after i + 1 source symbols and j
    target symbols. With `best_only` the best path has all the probability. A pair with no path gets zeros.
    """
    rows, _, columns, batch = scores.shape
    top = max(size for size, _ in shapes)
    left = max(size for _, size in shapes)

    def before(chart: Tensor, row: int, shape: Shape) -> Tensor:
        """The cells from which a unit of this shape reaches `row`; the margins hold those off the chart."""
        return chart[top + row - shape[0], left - shape[1] : left - shape[1] + columns]

    forward = scores.new_full((top + rows + 1, left + columns, batch), -math.inf)
    forward[top, left] = 0.0
    shares = torch.zeros_like(scores)  # each unit's share of the cell at which it ends
    for row in range(1, rows + 1):
        arriving = torch.stack([before(forward, row, shape) for shape in shapes]) + scores[row - 1]
        if best_only:
            total, winner = arriving.max(0)
            shares[row - 1].scatter_(0, winner[None], 1.0)
        else:
            total = arriving.logsumexp(0)
            shares[row - 1] = (arriving - total).exp_().nan_to_num_(0.0)
        forward[top + row, left:] = total

    last = (top + source_lengths, left + target_lengths, torch.arange(batch, device=scores.device))
    totals = forward[last]
    flow = torch.zeros_like(forward)  # the probability of passing through each cell
    flow[last] = totals.isfinite().to(flow.dtype)
    for row in range(rows, 0, -1):
        shares[row - 1] *= flow[top + row, left:]
        for shape, share in zip(shapes, shares[row - 1], strict=True):
            before(flow, row, shape).add_(share)
    return shares, totals


def best_shapes(path: Tensor) -> Tensor:
    """[batch, source position]: in the marginals of a best path, the shape that ends there, or `MISSING`."""
    used, shape = path.sum(2).max(1)
    return shape.masked_fill(used == 0, MISSING).T


class UnitAligner(TableModule):
    """Learns a joint probability for each unit by EM, and cuts pairs into their best units.

    Plain EM favours long units, because a path through them multiplies fewer probabilities. So a unit's
    log probability counts `size_penalty` more times for each symbol past the first on either side.
    """

    keys: Tensor
    log_probs: Tensor
    counts: Tensor

    def __init__(self, size_penalty: float = 0.0) -> None:
        super().__init__()
        self.size_penalty = size_penalty
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        self.register_buffer("log_probs", torch.empty(0))
        self.register_buffer("counts", torch.empty(0))

    def start(self, lattices: Iterable[ChunkLattice]) -> None:
        """Give every unit that occurs the same probability."""
        keys = self.keys[:0]
        for lattice in lattices:
            unit_keys = self._unit_keys(lattice).to(keys.device)
            keys = torch.cat([keys, unit_keys[unit_keys != MISSING]]).unique()
        self.keys = keys
        self.log_probs = self.log_probs.new_full(keys.shape, -math.log(max(len(keys), 1)))
        self.counts = self.counts.new_zeros(keys.shape)

    def count(self, lattice: ChunkLattice) -> tuple[Tensor, Tensor]:
        """The E step: a batch's expected counts, and the log score of its alignable pairs."""
        units, marginals, totals = self._marginals(lattice, best_only=False)
        used = (marginals > 0) & (units != MISSING)
        counts = torch.zeros_like(self.counts).index_add_(0, units[used], marginals[used])
        return counts, totals[totals.isfinite()].sum()

    def accumulate(self, counted: tuple[Tensor, Tensor]) -> Tensor:
        counts, log_score = counted
        self.counts += counts
        return log_score

    def update(self) -> None:
        """The M step."""
        kept = self.counts > _NEGLIGIBLE_COUNT
        self.keys = self.keys[kept]
        self.log_probs = (self.counts[kept] / self.counts.sum()).log()
        self.counts = self.counts.new_zeros(self.keys.shape)

    def forward(self, lattice: ChunkLattice) -> Tensor:
        """[batch, source position]: the shape of the best path's unit that ends there, or `MISSING`."""
        _, marginals, _ = self._marginals(lattice, best_only=True)
        return best_shapes(marginals)

    def _marginals(self, lattice: ChunkLattice, best_only: bool) -> tuple[Tensor, Tensor, Tensor]:
        keys = self._unit_keys(lattice)
        units = find_sorted(self.keys, keys)
        times = [1 + self.size_penalty * (source + max(target, 1) - 2) for source, target in lattice.shapes]
        scores = functional.pad(self.log_probs, (0, 1), value=_UNSEEN_LOG_PROB).take(units)
        scores = (scores * scores.new_tensor(times)[:, None, None]).masked_fill_(keys == MISSING, -math.inf)
        lengths = lattice.source_lengths, lattice.target_lengths
        return units, *unit_marginals(scores, lattice.shapes, *lengths, best_only=best_only)

    def _unit_keys(self, lattice: ChunkLattice) -> Tensor:
        # [source position, shape, 1, batch] against [1, shape, target position + 1, batch]
        source = torch.stack([lattice.source[:, :, size - 1].T for size, _ in lattice.shapes], 1)[:, :, None]
        target = torch.stack([lattice.target[:, :, size].T for _, size in lattice.shapes])[None]
        return (source * _CHUNK_IDS + target).masked_fill_((source < 0) | (target < 0), MISSING)
