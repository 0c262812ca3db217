"""Memory-based learning: nearest neighbours under overlap weighted by information gain (IB1-IG, Daelemans et al.)."""

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.information import measure_splits
from hanlex.models.layers.tables import TableModule

_WEIGHT_TOTAL = 2**20  # weights are whole numbers, whose sums float32 holds exactly, so ties are exact
_QUERIES = 64  # at once; their table of matches then stays in the cache
_CASES = 2**18


class Memory(TableModule):
    """As in TiMBL, all cases at the `k` nearest distances vote, and the commoner label wins a tie."""

    cases: Tensor  # [cases, features]: the values, numbered through so that no two features share a number
    case_labels: Tensor  # [cases]
    starts: Tensor  # [features + 1] each feature's first number
    weights: Tensor  # [features]

    def __init__(self, labels: int, k: int = 1, gain_ratio: bool = True) -> None:
        super().__init__()
        self.labels, self.k, self.gain_ratio = labels, k, gain_ratio
        self._seen: list[tuple[Tensor, Tensor]] = []
        for name, dtype in [("cases", torch.int32), ("case_labels", torch.long), ("starts", torch.long)]:
            self.register_buffer(name, torch.empty(0, dtype=dtype))
        self.register_buffer("weights", torch.empty(0))

    def accumulate(self, cases: Tensor, labels: Tensor) -> None:
        """`cases` is [cases, features], with values from 0."""
        self._seen.append((cases, labels))

    def update(self, weighed_on: tuple[Tensor, Tensor] | None = None) -> None:
        """The weights come from the cases stored, unless other cases and labels are given for them."""
        cases, labels = (torch.cat(parts) for parts in zip(*self._seen, strict=True))
        self._seen = []
        examples, answers = weighed_on or (cases, labels)
        counts = answers.bincount(minlength=self.labels)[None]
        splits = measure_splits(examples, answers, torch.zeros_like(answers), counts)
        weights = splits.gain[0] / splits.split_information[0].clamp(min=1e-9) if self.gain_ratio else splits.gain[0]
        self.weights = (weights.clamp(min=0) / weights.sum().clamp(min=1e-9) * _WEIGHT_TOTAL).round().float()
        self.starts = functional.pad((cases.amax(0) + 1).cumsum(0), (1, 0))
        self.cases = (cases + self.starts[:-1]).int()
        self.case_labels = labels

    def forward(self, queries: Tensor) -> Tensor:
        """[queries, labels]: each label's share of the votes."""
        return self.search(queries)[0]

    def search(self, queries: Tensor) -> tuple[Tensor, Tensor]:
        """The votes, and [queries] the share of all weight on which the nearest case agrees."""
        votes = self.weights.new_zeros(len(queries), self.labels)
        nearest = self.weights.new_zeros(len(queries))
        for first in range(0, len(queries), _QUERIES):
            overlap = self.overlap(queries[first : first + _QUERIES])
            nearest[first : first + _QUERIES] = farthest = overlap.amax(0)
            for _ in range(self.k - 1):
                farthest = overlap.masked_fill(overlap >= farthest, -1.0).amax(0)
            near = (overlap - farthest).amax(1).ge(0).nonzero()[:, 0]  # few cases are near any query
            voting = (overlap[near] >= farthest).T.float()
            votes[first : first + _QUERIES].index_add_(1, self.case_labels[near], voting)
        frequency = self.case_labels.bincount(minlength=self.labels) / len(self.case_labels)
        votes *= 1 + frequency / (2 * votes.sum(1, keepdim=True))  # too little to outweigh one vote
        return votes / votes.sum(1, keepdim=True), nearest / self.weights.sum().clamp(min=1)

    def overlap(self, queries: Tensor) -> Tensor:
        """[cases, queries]: the summed weights of the features on which the two agree."""
        numbered = queries + self.starts[:-1]
        rows, features = (numbered < self.starts[1:]).nonzero(as_tuple=True)  # a larger value was never seen
        matches = self.weights.new_zeros(int(self.starts[-1]), len(queries))
        matches[numbered[rows, features], rows] = self.weights[features]
        parts = [functional.embedding_bag(part, matches, mode="sum") for part in self.cases.split(_CASES)]
        return parts[0] if len(parts) == 1 else torch.cat(parts)
