"""How often two terms stand near each other, counted in a stream."""

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.association import pointwise_information
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule, find_sorted

_FEWEST_MERGED = 2**22


class Cooccurrence(TableModule):
    """A pair has no order. Memory grows with the number of distinct pairs, not with the corpus."""

    pairs: Tensor  # [distinct pairs] the lower term << 32 | the higher, sorted
    counts: Tensor  # [distinct pairs]
    frequencies: Tensor  # [terms]
    total: Tensor  # tokens

    def __init__(self, window: int) -> None:
        super().__init__()
        self.window = window
        self._waiting: list[tuple[Tensor, Tensor]] = []
        for name in ("pairs", "counts", "frequencies"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))
        self.register_buffer("total", torch.tensor(0))

    def start(self, terms: int) -> None:
        self.pairs, self.counts, self.frequencies = (self.pairs.new_zeros(size) for size in (0, 0, terms))
        self.total = self.total.new_tensor(0)

    def widen(self, terms: int) -> None:
        """For a vocabulary that grows with the stream."""
        self.frequencies = functional.pad(self.frequencies, (0, terms - len(self.frequencies)))

    def accumulate(self, terms: Tensor, owners: Tensor) -> None:
        """[tokens] each. A negative term only takes up a place. No window spans two owners."""
        self.frequencies += terms[terms >= 0].bincount(minlength=len(self.frequencies))
        self.total += len(terms)
        pair_keys = [terms[:0]]
        places = (terms >= 0).nonzero()[:, 0]
        for gap in range(1, self.window):
            places = places[places + gap < len(terms)]
            if not len(places := places[owners[places] == owners[places + gap]]):
                break
            left = terms[places]
            right = terms[places + gap]
            pair_keys.append(_keys(left, right)[right >= 0])
        self._waiting.append(torch.cat(pair_keys).unique(return_counts=True))
        if sum(len(pairs) for pairs, _ in self._waiting) > max(len(self.pairs), _FEWEST_MERGED):
            self.update()

    def update(self) -> None:
        pairs, counts = (torch.cat(parts) for parts in zip((self.pairs, self.counts), *self._waiting, strict=True))
        self._waiting = []
        self.pairs, inverse = pairs.unique(return_inverse=True)
        self.counts = torch.zeros_like(self.pairs).index_add_(0, inverse, counts)

    def forward(self, first: Tensor, second: Tensor) -> Tensor:
        """The counts of pairs of any shape."""
        places = find_sorted(self.pairs, _keys(first, second))
        return self.counts[places] * (places >= 0) if len(self.counts) else torch.zeros_like(places)

    def rows(self) -> SparseRows:
        """The whole symmetric matrix."""
        lower = self.pairs >> 32
        higher = self.pairs & (2**32 - 1)
        apart = lower != higher
        owners = torch.cat([lower, higher[apart]])
        columns = torch.cat([higher, lower[apart]])
        counts = torch.cat([self.counts.float(), self.counts[apart].float()])
        return SparseRows.from_entries(owners, columns, counts, len(self.frequencies))

    def information(self, first: Tensor, second: Tensor) -> Tensor:
        both = self(first, second).float()
        return pointwise_information(
            both, self.frequencies[first].float(), self.frequencies[second].float(), self.total
        )


def _keys(first: Tensor, second: Tensor) -> Tensor:
    return torch.minimum(first, second) << 32 | torch.maximum(first, second)
