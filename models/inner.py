"""Trained methods that are saved inside another."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from torch import nn

from hanlex.core.errors import HanlexError
from hanlex.models import registry
from hanlex.models.method import Method
from hanlex.models.saved import open_model


class InnerMethods(nn.ModuleList):
    def __init__(self, methods: Mapping[str, Method] | None = None) -> None:
        super().__init__((methods or {}).values())
        self.method_names = list(methods or ())

    @classmethod
    def opened(cls, path: str | None, task: str) -> "InnerMethods":
        """The user's model of this task, or none."""
        if path is None:
            return cls()
        card, method = open_model(Path(path))
        if card.task != task:
            raise HanlexError(f"{path}: expected a model for {task}, but this one is for {card.task}.")
        return cls({card.name: method.eval()})

    def get_extra_state(self) -> list[Any]:
        methods: Any = self
        return [[name, asdict(method.settings)] for name, method in zip(self.method_names, methods, strict=True)]

    def set_extra_state(self, state: list[Any]) -> None:
        del self[:]
        self.extend(built(name, settings) for name, settings in state)
        self.method_names = [name for name, _ in state]


def built(name: str, changes: Mapping[str, Any]) -> Method:
    """Untrained, with its packaged settings but for these."""
    method_class = registry.method_class(name, has_fixed_index=True)
    own: Any = method_class.Settings
    packaged = {
        key: value for key, value in registry.packaged_settings(name).items() if key in own.__dataclass_fields__
    }
    return method_class(own(**packaged | dict(changes)))
