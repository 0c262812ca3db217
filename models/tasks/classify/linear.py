"""A linear SVM over character and word n-grams, each weighted by its rarity and by what it tells of the class."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.models.encoding.ngram_hashes import GramIndex
from hanlex.models.layers.bag_linear import BagLinear, Cases
from hanlex.models.layers.naive_bayes import counts_by_label
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.method import require_between
from hanlex.models.stages import FullBatch, Stage
from hanlex.models.tasks.classify.classifier import Classifier, ClassifierSettings, Examples

_TRAINING_CHARACTERS = 2**22  # in a batch
_LEAST_DIVERGENCE = 0.002


@dataclass
class LinearSettings(ClassifierSettings):
    """Features and training.

    Args:
        character_weights: Of single characters, their pairs, and so on.
        word_weights: The same for words. Han and kana make no words.
        min_documents: Features in fewer training documents are ignored.
        max_weights: The rarest features are dropped until features times classes is at most this.
        supervision: The power of a feature's divergence from the class prior in its weight. 0 is plain tf-idf.
        balance: A class's documents count by its size to minus this power.
        cost: C.
        iterations: Of L-BFGS.
    """

    character_weights: list[float]
    word_weights: list[float]
    min_documents: int
    max_weights: int
    supervision: float
    balance: float
    cost: float
    iterations: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**10, "min_documents", "max_weights", "iterations")
        require_between(self, 0, 2, "supervision", "balance")
        require_between(self, 1e-6, 1e6, "cost")
        if not self.character_weights or min(self.character_weights + self.word_weights) < 0:
            raise HanlexError("--model.character_weights needs a weight, and none may be negative. Try [1, 1].")


class Linear(Classifier, TableModule):
    Settings = LinearSettings
    settings: LinearSettings
    takes_several_labels = True
    importance: Tensor  # [features]

    def __init__(self, settings: LinearSettings) -> None:
        super().__init__(settings)
        self.grams = Hosted(GramIndex())
        self.linear = BagLinear()
        self.orders = len(settings.character_weights), len(settings.word_weights)
        self.register_buffer("importance", torch.empty(0))

    def own_stages(self, train: Examples, dev: Examples, name: str) -> Iterator[Stage]:
        settings = self.settings
        texts = train.documents
        classes = len(self.labels)
        parts = batch_in_order(list(map(len, texts)), _TRAINING_CHARACTERS)
        targets = cache(lambda: self.label_tensor(train))
        counted = cache(lambda: [(self._count(texts[part]), targets()[part]) for part in parts])

        @cache
        def batches() -> list[Cases]:
            return [Cases.of(self._vectors(rows), labels, len(self.importance), classes) for rows, labels in counted()]

        def start() -> None:
            self.grams.value = GramIndex.learn(
                texts, self.orders, settings.min_documents, settings.max_weights // classes
            )
            features = len(self.grams.value.keys)
            counts = torch.stack([_counts(*part, features, classes) for part in counted()]).sum(0)
            self._weigh(counts, len(texts))
            self.linear.start([cases.rows for cases in batches()], features, classes, settings.cost)

        sizes = np.bincount(list(chain(*train.labels)) if settings.multi_label else train.labels, minlength=classes)
        class_weights = ((sizes.mean() / sizes) ** settings.balance).astype(np.float32)

        def loss(cases: Cases) -> Tensor:
            weights = torch.where(cases.signs > 0, self.tensor(class_weights), 1.0)
            return settings.cost * (weights * (1 - self.linear.margins(cases)).relu().square()).sum()

        yield FullBatch(
            name=f"{name}linear",
            start=start,
            batches=batches,
            parameters=self.linear.parameters,
            loss=loss,
            penalty=self.linear.penalty,
            iterations=settings.iterations,
        )
        self.linear.finish()

    def scores(self, documents: Sequence[str]) -> Tensor:
        return self.linear(self._vectors(self._count(documents)))

    def _weigh(self, counts: Tensor, documents: int) -> None:
        """From [features, classes] numbers of documents."""
        frequencies = counts.sum(1)
        prior = (counts.sum(0) + 1) / (counts.sum() + counts.shape[1])
        posterior = (counts + len(prior) * prior) / (frequencies[:, None] + len(prior))
        divergence = (posterior * (posterior / prior).log()).sum(1).clamp(min=0) + _LEAST_DIVERGENCE
        order_weights = np.repeat(self.settings.character_weights + self.settings.word_weights, self.grams.value.sizes)
        idf = ((1 + documents) / (1 + frequencies)).log() + 1
        self.importance = self.tensor(order_weights.astype(np.float32)) * idf * divergence**self.settings.supervision

    def _count(self, texts: Sequence[str]) -> SparseRows:
        return SparseRows.of(self.grams.value.count(texts, self.orders), self.device)

    def _vectors(self, rows: SparseRows) -> SparseRows:
        term_frequencies = rows.values.log().add_(1)
        weights = term_frequencies.mul_(self.importance.index_select(0, rows.columns))
        return rows.with_values(weights).unit()


def _counts(rows: SparseRows, labels: Tensor, features: int, classes: int) -> Tensor:
    """A document with several labels is shared among them. Those with none are a class too."""
    if labels.dim() == 1:
        return counts_by_label(rows, labels, features, classes)
    members = torch.cat([labels, labels.sum(1, keepdim=True) == 0], 1)
    present = rows.with_values(torch.ones_like(rows.values))
    return present.transposed(features).times(members / members.sum(1, keepdim=True))
