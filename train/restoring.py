"""Loading a checkpoint into a method whose stages have been made already."""

from collections.abc import Mapping
from typing import Any

from torch import nn


def restore_in_place(method: nn.Module, state: Mapping[str, Any]) -> None:
    """Loading may build layers anew, while a stage still holds the old ones. Each becomes an alias of the new."""
    before = dict(method.named_modules())
    method.load_state_dict(state)
    for name, layer in list(method.named_modules()):
        old = before.get(name)
        if old is not layer and type(old) is type(layer):
            old.__dict__.update(layer.__dict__)
            layer.__dict__ = old.__dict__
