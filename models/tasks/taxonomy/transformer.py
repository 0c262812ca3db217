"""`taxonomy/learned` with the terms' vectors from a frozen encoder, which find parents that share no word."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor

from hanlex.data.records.term_links import Link, natural_order, terms_of
from hanlex.models.analysis.languages import language_of
from hanlex.models.analysis.tools import AUTO
from hanlex.models.encoding.frozen_vectors import FrozenVectors
from hanlex.models.stages import Stage
from hanlex.models.tasks.taxonomy.hypernyms import definition_of
from hanlex.models.tasks.taxonomy.learned import LearnedTaxonomy, RankerSettings
from hanlex.models.tasks.taxonomy.taxonomist import Choice
from hanlex.models.tasks.taxonomy.vector_options import VECTOR_MEASURES, VectorOptions

logger = logging.getLogger(__name__)

_ENGLISH = "sentence-transformers/all-mpnet-base-v2"
_MULTILINGUAL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
_FEW_FOREIGN = 0.05


@dataclass(kw_only=True)
class TransformerSettings(RankerSettings):
    """The encoder.

    Args:
        pretrained: A sentence encoder, by its name or folder. Auto is all-mpnet-base-v2 for English terms, and
            paraphrase-multilingual-MiniLM-L12-v2 for others.
    """

    pretrained: str


class Transformer(LearnedTaxonomy):
    Settings = TransformerSettings
    reads_only_english: Tensor

    def __init__(self, settings: TransformerSettings) -> None:
        super().__init__(settings)
        self.encoder = FrozenVectors()
        self.register_buffer("reads_only_english", torch.tensor(False))

    @property
    def is_forest(self) -> bool:
        return True

    @property
    def measure_count(self) -> int:
        return VECTOR_MEASURES

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        if (name := self.settings.pretrained) == AUTO:
            name = _ENGLISH if _are_english(terms_of(train)) else _MULTILINGUAL
        self.reads_only_english.fill_(name == _ENGLISH)
        self.encoder.freeze(name)
        yield from super().stages(train, dev, unlabelled)

    def options(self, terms: Sequence[str]) -> VectorOptions:
        names = list(map(natural_order, terms))
        defined = [f"{name}: {definition}" if (definition := definition_of(name)) else name for name in names]
        return VectorOptions(self, terms, *self.encoder.of_texts(names + defined).chunk(2))

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        if self.reads_only_english and not _are_english(terms[known:]):
            logger.warning(
                f"This model's encoder handles English. For other terms, train with --model.pretrained {_MULTILINGUAL}."
            )
        return super().choices(terms, known)


def _are_english(terms: Sequence[str]) -> bool:
    return sum(language_of(term) != "en" for term in terms) <= _FEW_FOREIGN * len(terms)
