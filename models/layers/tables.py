"""Tables whose size the training data decide, and look-ups in them."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

MISSING = -1


class TableModule(nn.Module):
    """A module whose buffers and parameters start empty and take the size of whatever is loaded into them."""

    def _load_from_state_dict(self, state_dict: dict[str, Any], prefix: str, *args: Any) -> None:
        for name, table in [*self.named_buffers(recurse=False), *self.named_parameters(recurse=False)]:
            if prefix + name in state_dict:
                table.data = table.new_empty(state_dict[prefix + name].shape)
        super()._load_from_state_dict(state_dict, prefix, *args)


def find_sorted(keys: Tensor, queries: Tensor) -> Tensor:
    """The position of each query among the sorted `keys`, or `MISSING`."""
    if not len(keys):
        return torch.full_like(queries, MISSING)
    position = torch.searchsorted(keys, queries).clamp_(max=len(keys) - 1)
    return position.masked_fill_(keys.take(position) != queries, MISSING)


def windows(values: Tensor, left: int, right: int) -> Tensor:
    """[batch, position, left + 1 + right]: the values round each of [batch, position], and 0 beyond the ends."""
    return functional.pad(values, (left, right)).unfold(1, left + 1 + right, 1)


def length_mask(lengths: Tensor, longest: int) -> Tensor:
    """[batch, longest], true where a sequence has an element."""
    return torch.arange(longest, device=lengths.device) < lengths[:, None]
