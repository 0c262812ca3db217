"""`isa/learned` with the two names' vectors from a frozen encoder, which tell of parents that training never saw."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from hanlex.core.errors import HanlexError
from hanlex.data.records.term_links import Link
from hanlex.models.encoding.frozen_vectors import FrozenVectors
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.isa.category_names import Name
from hanlex.models.tasks.isa.learned import LearnedLinks, LearnedSettings


@dataclass(kw_only=True)
class TransformerSettings(LearnedSettings):
    """The encoder.

    Args:
        pretrained: A Hugging Face encoder, by its name or folder.
        vector_weight: The length of a name's vector, where each other feature is 1.
    """

    pretrained: str
    vector_weight: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 100, "vector_weight")


class Transformer(LearnedLinks):
    Settings = TransformerSettings
    settings: TransformerSettings

    def __init__(self, settings: TransformerSettings) -> None:
        super().__init__(settings)
        self.encoder = FrozenVectors()

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        if len({link.is_a for link in train if link.parent} - {None}) < 2:
            raise HanlexError('isa/transformer needs a column "label" with both true and false. Without one, use isa.')
        self.encoder.freeze(self.settings.pretrained)
        yield from super().stages(train, dev, unlabelled)

    def real_features(self, children: Sequence[Name], parents: Sequence[Name]) -> np.ndarray:
        lower, upper = (self.encoder.of_texts([name.text for name in names]) for names in (children, parents))
        cosines = (lower * upper).sum(1, keepdim=True)
        return (self.settings.vector_weight * torch.cat([upper, cosines], 1)).cpu().numpy()
