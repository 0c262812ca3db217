"""Tseng and Juang's k nearest neighbours, with Singhal's normalisation by a document's size in bytes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import torch
from torch import Tensor

from hanlex.models.layers.inverted_index import InvertedIndex, best_columns
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.classify.classifier import Examples
from hanlex.models.tasks.classify.weighted_terms import Document, TermClassifier, TermSettings

_PRIOR_SHARE = 0.02  # of the votes, so that no class is impossible


@dataclass
class NeighbourSettings(TermSettings):
    """The vote.

    Args:
        neighbours: How many training documents vote, each with its similarity.
        size_exponent: A training document's weights are divided by its bytes to this power. If null, the cosine.
    """

    neighbours: int
    size_exponent: float | None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10_000, "neighbours")
        require_between(self, 0, 1, "size_exponent")


class NearestNeighbours(TermClassifier, TableModule):
    Settings = NeighbourSettings
    settings: NeighbourSettings
    adjustable = ("neighbours",)
    classes: Tensor  # [training documents]

    def __init__(self, settings: NeighbourSettings) -> None:
        super().__init__(settings)
        self.index = InvertedIndex()
        self.register_buffer("classes", torch.empty(0, dtype=torch.long))

    def own_stages(self, train: Examples, dev: Examples, name: str) -> Iterator[Stage]:
        def remember() -> None:
            self.vectors.learn(train.documents, self.settings.min_documents)
            rows = self.vectors(train.documents)
            exponent = self.settings.size_exponent
            sizes = rows.values.new_tensor([document.bytes for document in train.documents])
            rows = rows.unit() if exponent is None else rows.with_values(rows.values / rows.each(sizes**exponent))
            self.index.hold(rows, len(self.vectors.terms))
            self.classes = self.label_tensor(train)

        yield once(f"{name}index", remember)

    def scores(self, documents: Sequence[Document]) -> Tensor:
        queries = self.vectors(documents).unit()
        step = self.index.batch_size
        parts = (self.index(queries.between(first, first + step)) for first in range(0, queries.rows, step))
        best_by_batch = [best_columns(part, self.settings.neighbours) for part in parts]
        similarities, nearest = (torch.cat(part) for part in zip(*best_by_batch, strict=True))
        votes = similarities.new_zeros(len(nearest), len(self.labels))
        votes.scatter_add_(1, self.classes[nearest], similarities)
        # The sizes of the classes only break ties.
        sizes = self.classes.bincount(minlength=len(self.labels)) / len(self.classes)
        shares = votes / votes.sum(1, keepdim=True).clamp(min=1e-20)
        return (shares + _PRIOR_SHARE / len(sizes) + 1e-6 * sizes).log()
