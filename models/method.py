"""What every method provides."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal, get_args, get_origin, get_type_hints

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.errors import HanlexError
from hanlex.core.results import NO_TABLE, Drawing, Rows
from hanlex.models.stages import Stage

if TYPE_CHECKING:
    from hanlex.models.indexing.array_file import ArrayFile
    from hanlex.models.indexing.store import Store


class Method(nn.Module):
    """Solves one task. Its `state_dict` is the whole trained model.

    Vocabularies go in torch's extra state, as JSON values. `set_extra_state` runs before the tensors load, so
    it is the place to build the layers whose sizes depend on them.
    """

    Settings: ClassVar[type]  # a dataclass; its values come from the method's YAML file
    needs_dev: ClassVar[bool] = False
    takes_unlabelled: ClassVar[bool] = False  # whether `stages` has a third argument, for --data.unlabelled
    streams = False  # whether `train` is a `Stream`, so that the file is never in memory whole
    resumes: ClassVar[bool] = True  # or else a run that was stopped starts again
    adjustable: ClassVar[tuple[str, ...]] = ()  # the settings that may change after training
    _anchor: Tensor

    def __init__(self, settings: Any) -> None:
        super().__init__()
        self.settings = settings
        self.register_buffer("_anchor", torch.empty(0), persistent=False)

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        """The stages of training, in order. Each is done before the next is asked for."""
        raise NotImplementedError

    def predict(self, items: Sequence[Any], top_k: int) -> list[Any]:
        """One result for each item. It changes no state, so any number of threads may call it."""
        raise NotImplementedError

    def predict_for_scoring(self, items: Sequence[Any], top_k: int) -> list[Any]:
        """As `predict`, unless the task is scored under conditions of its own."""
        return self.predict(items, top_k)

    def predict_for_dev(self, items: Sequence[Any], top_k: int) -> list[Any]:
        """For the dev scores of the model card."""
        return self.predict_for_scoring(items, top_k)

    def index_file(self) -> "ArrayFile | None":
        """A search index, which is saved beside the `state_dict` so that it can be memory-mapped."""
        return None

    def use_index(self, store: "Store") -> None:
        raise NotImplementedError

    def table(self) -> Rows:
        """What it has learnt, for people to read."""
        raise HanlexError(NO_TABLE)

    def drawings(self, rows: Sequence[Any]) -> list[Drawing]:
        """For a report on these rows of its results."""
        return []

    def inference(self) -> AbstractContextManager[Any]:
        return torch.inference_mode()

    def adjust(self, changes: Mapping[str, Any]) -> None:
        types = get_type_hints(self.Settings)
        for name, value in changes.items():
            if name not in self.adjustable:
                others = ", ".join(self.adjustable) or "none"
                raise HanlexError(f"The setting {name} cannot change after training. Those that can: {others}.")
            if not _has_type(value, types[name]):
                expected = (
                    ", ".join(map(repr, get_args(types[name]))) if get_origin(types[name]) is Literal else types[name]
                )
                raise HanlexError(
                    f"The setting {name} cannot be {value!r}. Expected: {getattr(expected, '__name__', expected)}."
                )
        self.settings = replace(self.settings, **changes)

    @property
    def device(self) -> torch.device:
        return self._anchor.device

    def tensor(self, array: np.ndarray) -> Tensor:
        """The array on this method's device."""
        tensor = torch.as_tensor(array, device=self.device)
        return tensor if array.size else tensor.new_empty(array.shape)  # NumPy's stride of 0 could not be saved


def _has_type(value: object, expected: Any) -> bool:
    if get_origin(expected) is Literal:
        return value in get_args(expected)
    return isinstance(value, int | expected if float in (expected, *get_args(expected)) else expected)


def require_between(settings: object, lowest: float, highest: float, *names: str) -> None:
    """Check settings in a dataclass's `__post_init__`. Those left as None pass."""
    for name in names:
        value = getattr(settings, name)
        if value is not None and not lowest <= value <= highest:
            raise HanlexError(f"--model.{name} is {value}. Choose a value from {lowest} to {highest}.")
