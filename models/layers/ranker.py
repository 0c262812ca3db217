"""A log-linear choice among each case's own options, by their measures and their sparse features."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.models.layers.bag_linear import BagLinear
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import Hosted, TableModule, length_mask
from hanlex.text.key_index import KeyIndex

Taught = tuple[Options, np.ndarray]  # and which options are right


class RankerBatch(NamedTuple):
    measures: Tensor  # [options, measures]
    features: SparseRows
    owners: Tensor  # [options]
    right: Tensor  # [options]; every case has one or more


class Ranker(TableModule):
    """A feature has a weight if a right option had it in training. Untrained, the score is the first measure."""

    centre: Tensor  # [measures]
    spread: Tensor

    def __init__(self, measures: int, variance: float = 1.0, hidden: int = 0) -> None:
        super().__init__()
        self.variance = variance
        self.index = Hosted(KeyIndex())
        self.sparse = BagLinear()
        self.direct = nn.Parameter(torch.zeros(measures))
        self.inner = nn.Parameter(torch.zeros(measures + 1, hidden))
        self.outer = nn.Parameter(torch.zeros(hidden))
        self.register_buffer("centre", torch.zeros(measures))
        self.register_buffer("spread", torch.ones(measures))

    def start(self, parts: Iterable[Taught]) -> None:
        keys = []
        measures = []
        for options, right in parts:
            measures.append(self._tensor(options.measures))
            counts = options.feature_counts
            keys.append(options.features if counts is None else options.features[right.repeat(counts)])
        ordered = np.sort(np.concatenate(keys))
        self.index.value = KeyIndex(ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0])
        every = torch.cat(measures)
        self.centre = every.mean(0)
        self.spread = every.std(0, correction=0).clamp(min=1e-3)
        nn.init.normal_(self.inner, std=len(self.inner) ** -0.5)

    def prepare(self, batches: Sequence[RankerBatch]) -> None:
        """After `start`, with the batches that it made possible."""
        self.sparse.start([batch.features for batch in batches], len(self.index.value), 1, 0.3 * self.variance)

    def batch(self, options: Options, right: np.ndarray) -> RankerBatch:
        rows = self._rows(options)
        rows = rows._replace(columns=rows.columns.int())  # they are most of training's memory
        owners = torch.repeat_interleave(self._tensor(options.sizes))
        return RankerBatch(self._tensor(options.measures), rows, owners, self._tensor(right))

    def loss(self, batch: RankerBatch) -> Tensor:
        """Minus the log of the right options' probability, summed over the cases."""
        scores = self._measured(batch.measures) + self.sparse.single_scores(batch.features)
        return (_log_sums(scores, batch.owners) - _log_sums(scores[batch.right], batch.owners[batch.right])).sum()

    def penalty(self) -> Tensor:
        dense = self.direct.square().sum() + self.inner.square().sum() + self.outer.square().sum()
        return self.sparse.penalty() / self.variance + dense / 2

    def scores(self, options: Options) -> Tensor:
        """[options]."""
        scores = self._measured(self._tensor(options.measures))
        return scores + self.sparse(self._rows(options))[:, 0] if len(self.sparse.weights) else scores

    def forward(self, options: Options) -> Tensor:
        """[cases, most options] log probabilities."""
        sizes = self._tensor(options.sizes)
        filled = length_mask(sizes, int(options.sizes.max()))
        scores = self.scores(options)
        return scores.new_full(filled.shape, -torch.inf).masked_scatter_(filled, scores).log_softmax(1)

    def _measured(self, measures: Tensor) -> Tensor:
        standard = (measures - self.centre) / self.spread
        return measures[:, 0] + standard @ self.direct + (standard @ self.inner[1:] + self.inner[0]).tanh() @ self.outer

    def _rows(self, options: Options) -> SparseRows:
        counts = (
            np.zeros(len(options.measures), dtype=np.int64)
            if options.feature_counts is None
            else options.feature_counts
        )
        values = np.ones(len(options.features), dtype=np.float32) if options.values is None else options.values
        ids = self._tensor(self.index.value.find(options.features))
        return SparseRows(starts_of(self._tensor(counts)), ids, self._tensor(values)).where(ids < len(self.index.value))

    def _tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.centre.device)


def _log_sums(scores: Tensor, owners: Tensor) -> Tensor:
    """[cases]: logsumexp over each one's options."""
    cases = int(owners[-1]) + 1
    top = scores.new_zeros(cases).scatter_reduce_(0, owners, scores.detach(), "amax", include_self=False)
    return top + scores.new_zeros(cases).index_add(0, owners, (scores - top[owners]).exp()).log()
