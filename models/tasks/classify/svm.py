"""A linear support vector machine for each class, as Tseng and Juang ran SVMlight. The highest output wins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from torch import Tensor

from hanlex.models.layers.bag_linear import BagLinear, Cases, rounded_hinge
from hanlex.models.method import require_between
from hanlex.models.stages import FullBatch, Stage
from hanlex.models.tasks.classify.classifier import Examples
from hanlex.models.tasks.classify.weighted_terms import Document, TermClassifier, TermSettings

_CORNER = 0.1  # the width over which the hinge is rounded, so that L-BFGS can minimise it


@dataclass
class SvmSettings(TermSettings):
    """Training.

    Args:
        cost: C. Documents have length 1, so SVMlight's default is 1.
        iterations: Of L-BFGS.
    """

    cost: float
    iterations: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1e-6, 1e6, "cost")
        require_between(self, 1, 10_000, "iterations")


class Svm(TermClassifier):
    Settings = SvmSettings
    settings: SvmSettings
    takes_several_labels = True
    adjustable = ("label_threshold",)

    def __init__(self, settings: SvmSettings) -> None:
        super().__init__(settings)
        self.linear = BagLinear()

    def own_stages(self, train: Examples, dev: Examples, name: str) -> Iterator[Stage]:
        def start() -> None:
            self.vectors.learn(train.documents, self.settings.min_documents)
            self.linear.start([batches()[0].rows], len(self.vectors.terms), len(self.labels), self.settings.cost)

        @cache
        def batches() -> list[Cases]:
            rows = self.vectors(train.documents).unit()
            return [Cases.of(rows, self.label_tensor(train), len(self.vectors.terms), len(self.labels))]

        yield FullBatch(
            name=f"{name}svm",
            start=start,
            batches=batches,
            parameters=self.linear.parameters,
            loss=lambda cases: self.settings.cost * rounded_hinge(self.linear.margins(cases), _CORNER),
            penalty=self.linear.penalty,
            iterations=self.settings.iterations,
        )
        self.linear.finish()

    def scores(self, documents: Sequence[Document]) -> Tensor:
        return self.linear(self.vectors(documents).unit())
