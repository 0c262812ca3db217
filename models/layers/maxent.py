"""Linear classifiers over sparse binary features: maximum entropy, and a support vector machine."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.sparse_linear import Bags, SparseLinear, bags_of
from hanlex.models.layers.tables import TableModule, find_sorted
from hanlex.text.vocabulary import HASH_BASE

_DAMPING = 50.0


class MaxentBatch(NamedTuple):
    bags: Bags
    labels: Tensor  # [cases]

    def share(self, rank: int, size: int) -> "MaxentBatch | None":
        rows = slice(rank, None, size)
        return MaxentBatch(self.bags.take(rows), self.labels[rows]) if rank < len(self.labels) else None


def joined_key(key: Tensor, value: Tensor | int) -> Tensor:
    return key * HASH_BASE + value


def conjunctions(cases: Tensor, templates: Sequence[Sequence[int]]) -> Tensor:
    """[cases, templates]: a 64-bit key for the values of each template's columns."""
    keys = []
    for number, columns in enumerate(templates, 1):
        key = cases.new_full((len(cases),), number, dtype=torch.long)
        for column in columns:
            key = joined_key(key, cases[:, column])
        keys.append(joined_key(key, 0))
    return torch.stack(keys, 1)


class Maxent(TableModule):
    """Features are given as integer keys, [cases, active features]. Those seen under `cutoff` times are ignored."""

    keys: Tensor  # [features] sorted

    def __init__(self, labels: int, cutoff: int = 1, variance: float = 1.0, dense_from: int | None = None) -> None:
        super().__init__()
        self.cutoff, self.variance, self.dense_from = cutoff, variance, dense_from
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        self.linear = SparseLinear(labels)

    def start(self, keys: Tensor, labels: Tensor, damping: float | None = None) -> None:
        """Choose the features, and set all weights to zero."""
        distinct, counts = keys.unique(return_counts=True)
        self.keys = distinct[counts >= self.cutoff]
        self.linear.start(*self.batch(keys, labels), self.dense_from, damping)

    def batch(self, keys: Tensor, labels: Tensor) -> MaxentBatch:
        return MaxentBatch(bags_of(self._features(keys).cpu().numpy(), len(self.keys), keys.device), labels)

    def loss(self, batch: MaxentBatch) -> Tensor:
        """The negative log likelihood, summed."""
        return functional.cross_entropy(self.linear.scores(batch.bags), batch.labels, reduction="sum")

    def penalty(self) -> Tensor:
        """From a Gaussian prior."""
        return self.linear.scaled().square().sum() / (2 * self.variance)

    @torch.enable_grad()
    def fit(self, keys: Tensor, labels: Tensor, iterations: int) -> None:
        """All at once, for a small model that is trained anew in each round of a stage."""
        self.start(keys, labels, _DAMPING)
        batch = self.batch(keys, labels)
        optimizer = torch.optim.LBFGS(self.parameters(), max_iter=iterations, line_search_fn="strong_wolfe")

        def closure() -> Tensor:
            optimizer.zero_grad()
            loss = self.loss(batch) + self.penalty()
            loss.backward()
            return loss

        optimizer.step(closure)
        self.linear.finish()

    def forward(self, keys: Tensor) -> Tensor:
        """[cases, labels] probabilities."""
        return self.scores(keys).softmax(1)

    def scores(self, keys: Tensor) -> Tensor:
        return self.linear(self._features(keys))

    def _features(self, keys: Tensor) -> Tensor:
        return find_sorted(self.keys, keys) % (len(self.keys) + 1)


class LinearSvm(Maxent):
    """One label against the rest, with the squared hinge loss, as in LIBLINEAR. `variance` is its C.

    Its probabilities rank the labels, and are not calibrated.
    """

    def __init__(self, labels: int, cutoff: int = 1, variance: float = 1.0) -> None:
        super().__init__(labels, cutoff, variance, dense_from=1)

    def loss(self, batch: MaxentBatch) -> Tensor:
        scores = self.linear.scores(batch.bags)
        signs = torch.full_like(scores, -1.0).scatter_(1, batch.labels[:, None], 1.0)
        return (1 - signs * scores).relu().square().sum()
