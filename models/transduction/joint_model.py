"""A Kneser-Ney model over aligned source-target units, searched with a beam."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.models.layers.ngram import NgramModel
from hanlex.models.layers.path_arrays import PathArrays
from hanlex.models.layers.paths import Paths
from hanlex.models.layers.unit_search import UnitSearch
from hanlex.models.method import require_between
from hanlex.models.stages import Counting
from hanlex.models.transduction.joint_chunks import SourceChunks
from hanlex.models.transduction.word_lattices import Unit
from hanlex.text.vocabulary import Vocabulary, lengths_of

_BATCH_WORDS = 4096


@dataclass
class NgramSettings:
    """The joint n-gram model.

    Args:
        order: The longest n-gram of units.
        discount_scale: A factor on the Kneser-Ney discounts. Above 1 smooths more.
        branching: How many units of each source chunk a hypothesis tries.
        margin: Hypotheses whose log score is this far behind the best are dropped.
    """

    order: int
    discount_scale: float
    branching: int
    margin: float

    def __post_init__(self) -> None:
        require_between(self, 1, 20, "order")
        require_between(self, 0.1, 2, "discount_scale")
        require_between(self, 1, 1000, "branching", "margin")


class JointModel(nn.Module):
    def __init__(self, settings: NgramSettings) -> None:
        super().__init__()
        self.settings = settings
        self.set_extra_state([])
        self.register_load_state_dict_post_hook(lambda module, _: module._compile())

    def stage(self, aligned: list[list[Unit]], labels: Vocabulary[str], name: str = "n-gram") -> Counting:
        aligned = aligned + _lone_symbols(aligned)
        units = sorted({unit for word in aligned for unit in word})

        def batches() -> list[tuple[Tensor, Tensor]]:
            inventory = Vocabulary(units)
            parts = (aligned[start : start + _BATCH_WORDS] for start in range(0, len(aligned), _BATCH_WORDS))
            return [(torch.from_numpy(inventory.encode(part)), torch.from_numpy(lengths_of(part))) for part in parts]

        def update() -> None:
            self.ngram.update()
            self._compile()

        return Counting(
            name=name,
            start=lambda: self.set_extra_state([[unit.source, labels.index[unit.target]] for unit in units]),
            batches=batches,
            accumulate=lambda batch: self.ngram.accumulate(*batch),
            update=update,
        )

    def forward(self, words: Sequence[str], beam: int) -> Paths:
        return Paths.of(self.paths(words, beam), self.ngram.keys.device)

    def paths(self, words: Sequence[str], beam: int, guide: np.ndarray | None = None) -> PathArrays:
        return self.search.beam(*self._chunks.of_words(words), beam, self.settings.margin, guide)

    def _compile(self) -> None:
        if len(self.ngram.keys):
            units = self.ngram.keys.new_tensor([(self._chunks.index[chunk], label) for chunk, label in self._units])
            self.search = UnitSearch(self.ngram, units[:, 0], units[:, 1], self.settings.branching)

    def get_extra_state(self) -> list[Any]:
        return self._units

    def set_extra_state(self, state: list[Any]) -> None:
        """Each unit's source chunk and label, sorted by chunk."""
        self._units = state
        self._chunks = SourceChunks(state)
        self.ngram = NgramModel(self.settings.order, len(state), self.settings.discount_scale)


def _lone_symbols(aligned: list[list[Unit]]) -> list[list[Unit]]:
    """A word of one unit for each symbol seen only inside longer chunks, so that no search meets a dead end."""
    units = sorted({unit for word in aligned for unit in word})
    alone = {unit.source for unit in units}
    borrowed = {symbol: unit.target for unit in units for symbol in unit.source if symbol not in alone}
    return [[Unit(symbol, target)] for symbol, target in borrowed.items()]
