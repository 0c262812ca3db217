"""A sparse matrix by rows, on any device."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional


class SparseRows(NamedTuple):
    starts: Tensor  # [rows + 1]
    columns: Tensor  # [entries]; where one comes twice in a row, its values add up
    values: Tensor  # [entries]

    @classmethod
    def of(cls, arrays: Sequence[np.ndarray], device: torch.device) -> "SparseRows":
        return cls(*(torch.as_tensor(array, device=device) for array in arrays))

    @classmethod
    def from_entries(cls, owners: Tensor, columns: Tensor, values: Tensor, rows: int) -> "SparseRows":
        order = stable_order(owners)
        return cls(starts_of(owners.bincount(minlength=rows)), columns[order], values[order])

    @property
    def rows(self) -> int:
        return len(self.starts) - 1

    def owners(self) -> Tensor:
        """[entries] the row of each."""
        return self.each(torch.arange(self.rows, device=self.starts.device))

    def each(self, per_row: Tensor) -> Tensor:
        """[entries] from [rows]."""
        return _repeated(per_row, self.starts.diff())

    def ranks(self) -> Tensor:
        """[entries] the place of each in its row."""
        return torch.arange(len(self.columns), device=self.starts.device) - self.each(self.starts[:-1])

    def binary(self) -> "SparseRows":
        return self.with_values(torch.ones_like(self.values))

    def with_values(self, values: Tensor) -> "SparseRows":
        return SparseRows(self.starts, self.columns, values)

    def sums(self, values: Tensor) -> Tensor:
        """[rows] from [entries]."""
        if values.device.type == "mps":  # which lacks segment_reduce
            return values.new_zeros(self.rows).index_add_(0, self.owners(), values)
        return torch.segment_reduce(values, "sum", offsets=self.starts) if len(values) else values.new_zeros(self.rows)

    def unit(self) -> "SparseRows":
        """With rows of length 1."""
        return self.with_values(self.values * self.each(self.sums(self.values.square()).clamp(min=1e-20).rsqrt()))

    def places(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """The starts of a matrix of these rows, and where its entries stand here."""
        firsts = self.starts.index_select(0, rows)
        sizes = self.starts.index_select(0, rows + 1) - firsts
        starts = starts_of(sizes)
        shifts = _repeated(firsts - starts[:-1], sizes)
        return starts, shifts.add_(torch.arange(len(shifts), device=rows.device))

    def take(self, rows: Tensor) -> "SparseRows":
        starts, places = self.places(rows)
        return SparseRows(starts, self.columns.index_select(0, places).long(), self.values.index_select(0, places))

    def between(self, first: int, stop: int) -> "SparseRows":
        starts = self.starts[first : stop + 1]
        entries = slice(int(starts[0]), int(starts[-1]))
        return SparseRows(starts - starts[0], self.columns[entries].long(), self.values[entries])

    def where(self, kept: Tensor) -> "SparseRows":
        return SparseRows(starts_of(kept)[self.starts], self.columns[kept], self.values[kept])

    def transposed(self, width: int) -> "SparseRows":
        return SparseRows.from_entries(self.columns, self.owners(), self.values, width)

    def merged(self, width: int) -> "SparseRows":
        """With each column once in a row, in order."""
        cells = self.owners() * width + self.columns
        order = stable_order(cells) if self.rows * width < 2**31 else cells.argsort(stable=True)
        cells, counts = cells[order].unique_consecutive(return_counts=True)
        values = SparseRows(starts_of(counts), order, order).sums(self.values[order])
        return SparseRows(starts_of((cells // width).bincount(minlength=self.rows)), cells % width, values)

    def dense(self, width: int) -> Tensor:
        cells = self.owners() * width + self.columns
        return self.values.new_zeros(self.rows * width).index_add_(0, cells, self.values).view(self.rows, width)

    def times(self, table: Tensor) -> Tensor:
        """[rows, k] from [columns, k]."""
        if not len(self.columns):
            return table.new_zeros(self.rows, table.shape[1])
        starts = self.starts[:-1].to(self.columns.dtype)
        return functional.embedding_bag(self.columns, table, starts, mode="sum", per_sample_weights=self.values)


def starts_of(sizes: Tensor) -> Tensor:
    return functional.pad(sizes.cumsum(0), (1, 0))


def _repeated(values: Tensor, times: Tensor) -> Tensor:
    if values.device.type != "cpu" or values.requires_grad or values.dtype == torch.bfloat16:
        return values.repeat_interleave(times, 0)
    return torch.from_numpy(values.numpy().repeat(times.numpy(), 0))  # four times as fast


def in_order(values: Tensor) -> Tensor:
    return torch.from_numpy(np.sort(values.numpy())) if values.device.type == "cpu" else values.sort().values


def stable_order(keys: Tensor) -> Tensor:
    """For keys from 0 to below 2**31."""
    if keys.device.type != "cpu":
        return keys.argsort(stable=True)
    packed = keys.numpy().astype(np.int64) << 32 | np.arange(len(keys))
    packed.sort()  # NumPy sorts ten times as fast as torch
    return torch.from_numpy(packed & (2**32 - 1))
