"""A linear SVM over character and word n-grams, each weighted by its rarity and by what it tells of the class."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.models.encoding.ngram_hashes import GramIndex
from hanlex.models.layers.bag_linear import BagLinear, Cases
from hanlex.models.layers.naive_bayes import counts_by_label
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.method import require_between
from hanlex.models.stages import FullBatch, Stage, once
from hanlex.models.tasks.classify.classifier import Classifier, ClassifierSettings, Examples

_TRAINING_CHARACTERS = 2**22  # in a batch
_LEAST_DIVERGENCE = 0.002
_FEWEST_TO_TUNE = 50  # dev texts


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
        cost_factors: With multi_label, dev chooses by which of these C is multiplied. Labels that overlap want less.
    """

    character_weights: list[float]
    word_weights: list[float]
    min_documents: int
    max_weights: int
    supervision: float
    balance: float
    cost: float
    iterations: int
    cost_factors: list[float] = field(default_factory=lambda: [1.0], kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**10, "min_documents", "max_weights", "iterations")
        require_between(self, 0, 2, "supervision", "balance")
        require_between(self, 1e-6, 1e6, "cost")
        if not self.cost_factors or min(self.cost_factors) <= 0:
            raise HanlexError("--model.cost_factors needs a factor, and each must be above 0. Try [1].")
        if not self.character_weights or min(self.character_weights + self.word_weights) < 0:
            raise HanlexError("--model.character_weights needs a weight, and none may be negative. Try [1, 1].")


class Linear(Classifier, TableModule):
    Settings = LinearSettings
    settings: LinearSettings
    takes_several_labels = True
    adjustable = ("label_threshold",)
    importance: Tensor  # [features]
    dev_losses: Tensor  # [cost factors]

    def __init__(self, settings: LinearSettings) -> None:
        super().__init__(settings)
        self.grams = Hosted(GramIndex())
        self.linear = BagLinear()
        self.orders = len(settings.character_weights), len(settings.word_weights)
        self.register_buffer("importance", torch.empty(0))
        if settings.multi_label:
            self.register_buffer("dev_losses", torch.zeros(len(settings.cost_factors)))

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

        @cache
        def learn_features() -> None:
            self.grams.value = GramIndex.learn(
                texts, self.orders, settings.min_documents, settings.max_weights // classes
            )
            features = len(self.grams.value.keys)
            counts = torch.stack([_counts(*part, features, classes) for part in counted()]).sum(0)
            self._weigh(counts, len(texts))

        sizes = np.bincount(list(chain(*train.labels)) if settings.multi_label else train.labels, minlength=classes)
        class_weights = ((sizes.mean() / sizes) ** settings.balance).astype(np.float32)

        def descent(stage_name: str, factor: int | None) -> FullBatch:
            cost = cache(lambda: self._cost(factor))  # not before a resumed run has its state back

            def start() -> None:
                learn_features()
                self.linear.start([cases.rows for cases in batches()], len(self.importance), classes, cost())

            def loss(cases: Cases) -> Tensor:
                weights = torch.where(cases.signs > 0, self.tensor(class_weights), 1.0)
                return cost() * (weights * (1 - self.linear.margins(cases)).relu().square()).sum()

            return FullBatch(
                name=stage_name,
                start=start,
                batches=batches,
                parameters=self.linear.parameters,
                loss=loss,
                penalty=self.linear.penalty,
                iterations=settings.iterations,
            )

        is_tuned = settings.multi_label and len(dev.labels) >= _FEWEST_TO_TUNE and len(settings.cost_factors) > 1
        for factor in range(len(settings.cost_factors)) if is_tuned else ():
            yield descent(f"{name}linear {factor + 1}", factor)
            yield once(f"{name}dev loss {factor + 1}", partial(self._measure, dev, factor))
        yield descent(f"{name}linear", None)
        self.linear.finish()

    def _cost(self, factor: int | None) -> float:
        """With the factor of that number, or else with the best."""
        if not self.settings.multi_label:
            return self.settings.cost
        return (
            self.settings.cost * self.settings.cost_factors[int(self.dev_losses.argmin()) if factor is None else factor]
        )

    def _measure(self, dev: Examples, factor: int) -> None:
        self.linear.finish()
        scores, members = self.scores(dev.documents).detach(), self.label_tensor(dev)
        self.calibration.fit(scores, members)
        self.dev_losses[factor] = functional.binary_cross_entropy(self.calibration(scores).exp(), members)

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
