"""Tables whose size the training data decide, and look-ups in them."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import torch
from torch import Tensor, nn
from torch.nn import functional

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

MISSING = -1

Arrays = TypeVar("Arrays", bound="DataclassInstance")


class TableModule(nn.Module):
    """A module whose buffers and parameters start empty and take the size of whatever is loaded into them."""

    def _load_from_state_dict(self, state_dict: dict[str, Any], prefix: str, *args: Any) -> None:
        for name, table in [*self.named_buffers(recurse=False), *self.named_parameters(recurse=False)]:
            if prefix + name in state_dict:
                table.data = table.new_empty(state_dict[prefix + name].shape)
        super()._load_from_state_dict(state_dict, prefix, *args)


class AddedModule(nn.Module):
    """A module that models of an earlier format lack. Loading one of those leaves it as it is."""

    def _load_from_state_dict(self, state_dict: dict[str, Any], prefix: str, *args: Any) -> None:
        if not any(name.startswith(prefix) for name in state_dict):
            state_dict.update(self.state_dict(prefix=prefix))
        super()._load_from_state_dict(state_dict, prefix, *args)


def find_sorted(keys: Tensor, queries: Tensor) -> Tensor:
    """The position of each query among the sorted `keys`, or `MISSING`."""
    if not len(keys):
        return torch.full_like(queries, MISSING)
    position = torch.searchsorted(keys, queries).clamp_(max=len(keys) - 1)
    found = keys[position] if keys.device.type == "mps" else keys.take(position)  # which is faster, where it exists
    return position.masked_fill_(found != queries, MISSING)


def best_first(scores: Tensor, count: int | None, decimals: int) -> list[list[tuple[int, float]]]:
    """Each row's best columns with their scores, which are rounded so that of equals the first wins in any batch."""
    values, columns = (
        part[:, :count].tolist() for part in scores.round(decimals=decimals).sort(descending=True, stable=True)
    )
    return [list(zip(*row, strict=True)) for row in zip(columns, values, strict=True)]


def windows(values: Tensor, left: int, right: int) -> Tensor:
    """[batch, position, left + 1 + right]: the values round each of [batch, position], and 0 beyond the ends."""
    return functional.pad(values, (left, right)).unfold(1, left + 1 + right, 1)


def length_mask(lengths: Tensor, longest: int) -> Tensor:
    """[batch, longest], true where a sequence has an element."""
    return torch.arange(longest, device=lengths.device) < lengths[:, None]


def dense_rows(cells: Tensor, values: Tensor, row_starts: Tensor, rows: Tensor, width: int) -> Tensor:
    """[rows, width] from a sparse table, whose sorted `cells` are row * width + column."""
    counts = row_starts[rows + 1] - row_starts[rows]
    owners = torch.repeat_interleave(counts)
    chosen = torch.arange(len(owners), device=rows.device) + (row_starts[rows] - counts.cumsum(0) + counts)[owners]
    return values.new_zeros(len(rows), width).index_put_((owners, cells[chosen] % width), values[chosen])


class Hosted(nn.Module, Generic[Arrays]):
    """A dataclass of NumPy arrays, for turning text into ids. It is saved with the model, but never moves device."""

    def __init__(self, value: Arrays) -> None:
        super().__init__()
        self.value = value

    def _save_to_state_dict(self, destination: dict[str, Any], prefix: str, *args: Any) -> None:
        super()._save_to_state_dict(destination, prefix, *args)
        for field in fields(self.value):
            array = getattr(self.value, field.name)
            # NumPy gives an empty array a stride of 0, which torch cannot save.
            destination[prefix + field.name] = torch.as_tensor(array, device="cpu").as_strided(array.shape, [1])

    def _load_from_state_dict(self, state_dict: dict[str, Any], prefix: str, *args: Any) -> None:
        arrays = [state_dict.pop(prefix + field.name).cpu().numpy() for field in fields(self.value)]
        self.value = type(self.value)(*arrays)
        super()._load_from_state_dict(state_dict, prefix, *args)
