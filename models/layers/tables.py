"""Tables whose size the training data decide, and look-ups in them."""

from typing import Any

import torch
from torch import Tensor, nn

MISSING = -1


class TableModule(nn.Module):
    """A module whose buffers start empty and take the size of whatever is loaded into them."""

    def _load_from_state_dict(self, state_dict: dict[str, Any], prefix: str, *args: Any) -> None:
        for name, buffer in list(self.named_buffers(recurse=False)):
            if prefix + name in state_dict:
                setattr(self, name, buffer.new_empty(state_dict[prefix + name].shape))
        super()._load_from_state_dict(state_dict, prefix, *args)


def find_sorted(keys: Tensor, queries: Tensor) -> Tensor:
    """The position of each query among the sorted `keys`, or `MISSING`."""
    if not len(keys):
        return torch.full_like(queries, MISSING)
    position = torch.searchsorted(keys, queries).clamp_(max=len(keys) - 1)
    return position.masked_fill_(keys.take(position) != queries, MISSING)


def length_mask(lengths: Tensor, longest: int) -> Tensor:
    """[batch, longest], true where a sequence has an element."""
    return torch.arange(longest, device=lengths.device) < lengths[:, None]
