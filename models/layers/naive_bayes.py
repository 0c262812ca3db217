"""Bernoulli naive Bayes over selected features, and two ways to let those depend on each other."""

from typing import Literal

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.association import mutual_information, pointwise_information
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule

Selector = Literal["weighted", "unweighted"]

_BATCH_CELLS = 2**22


def counts_by_label(present: SparseRows, labels: Tensor, features: int, label_total: int) -> Tensor:
    """[features, labels]: how many cases of each label have each feature."""
    cells = present.columns * label_total + present.each(labels)
    return cells.bincount(minlength=features * label_total).view(features, label_total).float()


def rank_features(counts: Tensor, sizes: Tensor, selector: Selector) -> Tensor:
    """Best first, by the sum over labels of the pointwise information, each weighted by its probability or not."""
    frequencies = counts.sum(1, keepdim=True)
    information = pointwise_information(counts, frequencies, sizes, sizes.sum())
    merit = (information * counts / sizes.sum() if selector == "weighted" else information).sum(1)
    by_frequency = frequencies[:, 0].argsort(descending=True, stable=True)
    return by_frequency[merit[by_frequency].round(decimals=6).argsort(descending=True, stable=True)]


class NaiveBayes(TableModule):
    """Features are numbered best first, so that any number of them can be used."""

    counts: Tensor  # [features, labels]
    sizes: Tensor  # [labels]

    def __init__(self) -> None:
        super().__init__()
        for name in ("counts", "sizes"):
            self.register_buffer(name, torch.empty(0))

    def probabilities(self, features: int | None = None) -> Tensor:
        return (self.counts[:features] + 1) / (self.sizes + 2)

    def log_prior(self) -> Tensor:
        return (self.sizes.clamp(min=0.5) / self.sizes.sum()).log()

    def forward(self, present: SparseRows, features: int | None = None) -> Tensor:
        """[cases, labels] log joint probabilities. The values of `present` are 1."""
        probabilities = self.probabilities(features)
        absent = (1 - probabilities).log()
        present = present.where(present.columns < len(probabilities))
        return self.log_prior() + absent.sum(0) + present.times(probabilities.log() - absent)


class _Dependent(TableModule):
    parents: Tensor  # [features, ...]; the number of features stands for no parent
    table: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("parents", torch.empty(0, dtype=torch.long))
        self.register_buffer("table", torch.empty(0))

    def forward(self, present: SparseRows, bayes: NaiveBayes) -> Tensor:
        """[cases, labels] log scores."""
        features = len(self.parents)
        present = present.where(present.columns < features)
        step = max(_BATCH_CELLS // max(self.table.numel(), 1), 1)
        parts = (present.between(first, first + step) for first in range(0, present.rows, step))
        return torch.cat([self.scores(part, part.dense(features + 1), bayes) for part in parts])

    def scores(self, present: SparseRows, dense: Tensor, bayes: NaiveBayes) -> Tensor:
        raise NotImplementedError


class NoisyOr(_Dependent):
    """Fan, Sun, Choi and Zhang's causality model: a feature is caused by the label or by any parent that is present."""

    def fit(self, present: SparseRows, labels: Tensor, bayes: NaiveBayes, most: int, threshold: float) -> None:
        """`parents` and `table`, the log probability that each fails to cause it, are [features, labels, most]."""
        features = len(bayes.counts)
        parents = []
        failures = []
        for label, size in enumerate(bayes.sizes):
            both = _pair_counts(present, labels == label, features)
            alone = bayes.counts[:, label]
            information = mutual_information(both, alone[:, None], alone, size.clamp(min=1)).fill_diagonal_(-1)
            chosen = _strongest(information, most, threshold)
            causes = functional.pad(both / (alone + 1), (0, 1)).gather(1, chosen)
            parents.append(chosen)
            failures.append((1 - causes).log())
        self.parents = torch.stack(parents, 1)
        self.table = torch.stack(failures, 1)

    def scores(self, present: SparseRows, dense: Tensor, bayes: NaiveBayes) -> Tensor:
        absent = (1 - bayes.probabilities()).log()
        owners = present.owners()
        active = dense[owners[:, None, None], self.parents[present.columns]]  # [entries, labels, most]
        uncaused = absent[present.columns] + (active * self.table[present.columns]).sum(2)
        gains = (-uncaused.expm1()).log() - absent[present.columns]
        return (bayes.log_prior() + absent.sum(0)).repeat(present.rows, 1).index_add_(0, owners, gains)


class LimitedDependence(_Dependent):
    """Sahami's model: a feature's parents are better features, and it has a probability for each of their states."""

    def fit(self, present: SparseRows, labels: Tensor, bayes: NaiveBayes, most: int, threshold: float) -> None:
        """`parents` is [features, most], and `table` [features, states of the parents, absent or present, labels]."""
        features, label_total = bayes.counts.shape
        information = bayes.counts.new_zeros(features, features)
        for label, size in enumerate(bayes.sizes):
            both = _pair_counts(present, labels == label, features)
            alone = bayes.counts[:, label]
            information += size / len(labels) * mutual_information(both, alone[:, None], alone, size.clamp(min=1))
        self.parents = _strongest(information.tril(-1), most, threshold)
        counts = labels.new_zeros(features * 2 ** (self.parents.shape[1] + 1) * label_total)
        step = max(_BATCH_CELLS // max(self.parents.numel(), 1), 1)
        for first in range(0, present.rows, step):
            cells = self._cells(present.between(first, first + step).dense(features + 1)) * label_total
            counts += (cells + labels[first : first + step, None]).flatten().bincount(minlength=len(counts))
        smoothed = counts.view(features, 2 ** self.parents.shape[1], 2, label_total) + 1
        self.table = (smoothed / smoothed.sum(2, keepdim=True)).log()

    def scores(self, present: SparseRows, dense: Tensor, bayes: NaiveBayes) -> Tensor:
        return bayes.log_prior() + self.table.flatten(0, 2)[self._cells(dense)].sum(1)

    def _cells(self, dense: Tensor) -> Tensor:
        """[cases, features] rows of the flattened table."""
        cells = torch.arange(len(self.parents), device=dense.device).expand(len(dense), -1)
        for parent in self.parents.T:
            cells = 2 * cells + dense[:, parent].long()
        return 2 * cells + dense[:, :-1].long()


def _pair_counts(present: SparseRows, chosen: Tensor, features: int) -> Tensor:
    """[features, features] over the chosen cases."""
    rows = present.take(chosen.nonzero()[:, 0])
    both = rows.values.new_zeros(features, features)
    step = max(_BATCH_CELLS // max(features, 1), 1)
    for first in range(0, rows.rows, step):
        part = rows.between(first, first + step)
        both += part.transposed(features).times(part.dense(features))
    return both


def _strongest(information: Tensor, most: int, threshold: float) -> Tensor:
    strengths, chosen = (part[:, :most] for part in information.sort(dim=1, descending=True, stable=True))
    return chosen.masked_fill(strengths <= threshold, len(information))
