"""Inner products of sparse queries with many sparse documents, and the best of them."""

import warnings
from collections.abc import Iterable
from functools import cache

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import TableModule

_LONG_LIST = 2000  # from here on, a call for each term is cheaper than gathering its documents
_BATCH_CELLS = 2**19
_BLOCK = 32  # columns


class InvertedIndex(TableModule):
    starts: Tensor  # [terms + 1]
    documents: Tensor  # [postings] int32
    weights: Tensor  # [postings]
    size: Tensor  # the number of documents

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("starts", torch.zeros(1, dtype=torch.long))
        self.register_buffer("documents", torch.empty(0, dtype=torch.int32))
        self.register_buffer("weights", torch.empty(0))
        self.register_buffer("size", torch.tensor(0))

    def build(self, parts: Iterable[SparseRows], frequencies: Tensor) -> None:
        """From the documents' rows in any number of parts, and how many documents have each term."""
        self.starts = starts_of(frequencies)
        done = 0
        self.documents = self.documents.new_empty(int(self.starts[-1]))
        self.weights = self.weights.new_empty(len(self.documents))
        free = self.starts[:-1].clone()
        for part in parts:
            by_term = part.transposed(len(frequencies))
            places = by_term.each(free - by_term.starts[:-1]) + torch.arange(len(part.values), device=free.device)
            self.documents[places] = (by_term.columns + done).int()
            self.weights[places] = by_term.values
            free = free + by_term.starts.diff()
            done = done + part.rows
        self.size = self.size.new_tensor(done)

    def hold(self, rows: SparseRows, terms: int) -> None:
        self.build([rows], rows.columns.bincount(minlength=terms))

    @property
    def postings(self) -> SparseRows:
        return SparseRows(self.starts, self.documents, self.weights)

    @property
    def batch_size(self) -> int:
        """How many queries' scores fit the cache."""
        return max(_BATCH_CELLS // max(int(self.size), 1), 1)

    def forward(self, queries: SparseRows) -> Tensor:
        """[queries, documents]."""
        if self.weights.device.type == "cpu" and 0 < len(self.weights) < 2**31 and _has_sparse_product():
            return _sparse_product(queries, self.postings, int(self.size))
        return self.scattered(queries)

    def scattered(self, queries: SparseRows) -> Tensor:
        """The same on any device, at a tenth of the speed of MKL's kernel."""
        size = int(self.size)
        owners = queries.owners()
        firsts = self.starts[queries.columns]
        stops = self.starts[queries.columns + 1]
        is_long = stops - firsts >= _LONG_LIST
        short = self.postings.take(queries.columns[~is_long])
        scores = self.weights.new_zeros(queries.rows, size)
        cells = short.each(owners[~is_long] * size).add_(short.columns)
        scores.view(-1).scatter_add_(0, cells, short.each(queries.values[~is_long]).mul_(short.values))
        long = (part[is_long].tolist() for part in (owners, firsts, stops, queries.values))
        for owner, first, stop, weight in zip(*long, strict=True):
            scores[owner].scatter_add_(0, self.documents[first:stop].long(), self.weights[first:stop] * weight)
        return scores


def _sparse_product(left: SparseRows, right: SparseRows, width: int) -> Tensor:
    first, second = (
        torch.sparse_csr_tensor(
            matrix.starts.int(),
            matrix.columns.int(),
            matrix.values.float(),
            (matrix.rows, columns),
            device="cpu",
            check_invariants=False,
        )
        for matrix, columns in ((left, right.rows), (right, width))
    )
    return right.values.new_zeros(left.rows, width).addmm_(first, second)


@cache
def _has_sparse_product() -> bool:
    """Builds of torch without MKL, as for ARM, may lack it."""
    identity = SparseRows.of([np.arange(2), np.arange(1), np.ones(1, dtype=np.float32)], torch.device("cpu"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # torch says once that its sparse tensors are in beta
            return torch.backends.mkl.is_available() and bool(_sparse_product(identity, identity, 1) == 1)
    except RuntimeError:
        return False


def best_columns(scores: Tensor, count: int) -> tuple[Tensor, Tensor]:
    """The highest of float32 [rows, columns], none of them negative, and their columns. Of equals the first wins."""
    rows, width = scores.shape
    if not rows or 4 * count * _BLOCK > width:
        return _best_of_all(scores, min(count, width))
    # The best columns lie in the blocks with the best maxima, and those are quick to find.
    blocks = functional.pad(scores, (0, -width % _BLOCK)).view(rows, -1, _BLOCK)
    chosen = best_columns(blocks.amax(2), count)[1].sort().values
    best, places = _best_of_all(blocks.take_along_dim(chosen[..., None], 1).flatten(1), count)
    return best, chosen.gather(1, places // _BLOCK) * _BLOCK + places % _BLOCK


def _best_of_all(scores: Tensor, count: int) -> tuple[Tensor, Tensor]:
    rows, width = scores.shape
    # A score's bits above its column make one integer that sorts as the pair does.
    keys = scores.new_empty(rows, width, 2, dtype=torch.int32)
    keys[..., 0] = torch.arange(width, dtype=torch.int32, device=scores.device)
    keys[..., 1] = -scores.view(torch.int32)
    packed = keys.view(torch.long)[..., 0]
    if scores.device.type == "cpu":  # NumPy selects and sorts five times as fast as torch
        array = packed.numpy()
        if 2 * count < width:
            array.partition(count, axis=1)
        best = torch.from_numpy(np.sort(array[:, : count if 2 * count < width else width], axis=1)[:, :count])
    else:
        best = packed.topk(count, largest=False).values
    return (-(best >> 32)).int().view(torch.float32), best & (2**32 - 1)
