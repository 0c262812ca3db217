"""Classifiers over categorical features, behind one interface, with the stages that train them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from torch import Tensor, nn

from hanlex.models.layers.maxent import LinearSvm, Maxent, conjunctions
from hanlex.models.layers.memory import Memory
from hanlex.models.layers.ranker import Ranker, RankerBatch, Taught
from hanlex.models.layers.tree import DecisionTree
from hanlex.models.method import require_between
from hanlex.models.stages import Counting, FullBatch, Stage

Cases = tuple[Tensor, Tensor]  # features [cases, features] and labels [cases]

_SVM_DAMPING = 5.0


@dataclass
class LearnerSettings:
    """The classifier.

    Args:
        learner: Maximum entropy, a linear SVM, a C4.5 tree, or memory-based learning.
        neighbours: For memory: how many nearest distances vote.
        gain_ratio: For memory: weight features by gain ratio, as TiMBL does, and not by information gain.
        cutoff: For maxent and svm: features seen less often are ignored.
        variance: For maxent: of the Gaussian prior. For svm: its C.
        iterations: For maxent and svm: of L-BFGS.
    """

    learner: Literal["maxent", "svm", "tree", "memory"]
    neighbours: int
    gain_ratio: bool
    cutoff: int
    variance: float
    iterations: int

    def __post_init__(self) -> None:
        require_between(self, 1, 10_000, "neighbours", "cutoff", "iterations")
        require_between(self, 1e-6, 1e6, "variance")


class Learner(nn.Module):
    """From [cases, features] to [cases, labels] probabilities. `templates` are the columns that maxent joins."""

    model: Maxent | DecisionTree | Memory

    def __init__(self, settings: LearnerSettings, labels: int, templates: Sequence[Sequence[int]]) -> None:
        super().__init__()
        self.settings, self.templates = settings, templates
        if settings.learner in ("maxent", "svm"):
            linear_class = Maxent if settings.learner == "maxent" else LinearSvm
            self.model = linear_class(labels, settings.cutoff, settings.variance)
        elif settings.learner == "tree":
            self.model = DecisionTree(labels)
        else:
            self.model = Memory(labels, settings.neighbours, settings.gain_ratio)

    def stage(self, name: str, cases: Callable[[], Cases]) -> Stage:
        model = self.model
        if not isinstance(model, Maxent):
            return counting_stage(name, model, cases)

        def keyed() -> Cases:
            features, labels = (part.to(model.keys.device) for part in cases())
            return conjunctions(features, self.templates), labels

        damping = _SVM_DAMPING if isinstance(model, LinearSvm) else None
        return maxent_stage(name, model, keyed, self.settings.iterations, damping)

    def forward(self, cases: Tensor) -> Tensor:
        return self.model(conjunctions(cases, self.templates) if isinstance(self.model, Maxent) else cases)


def counting_stage(name: str, model: DecisionTree | Memory, cases: Callable[[], Cases]) -> Counting:
    return Counting(
        name=name, batches=lambda: [cases()], accumulate=lambda batch: model.accumulate(*batch), update=model.update
    )


def maxent_stage(
    name: str, model: Maxent, cases: Callable[[], Cases], iterations: int, damping: float | None
) -> FullBatch:
    """The cases' features are hashed keys, as `conjunctions` gives them."""
    cases = cache(cases)
    return FullBatch(
        name=name,
        start=lambda: model.start(*cases(), damping),
        batches=cache(lambda: [model.batch(*(part.to(model.keys.device) for part in cases()))]),
        parameters=model.parameters,
        loss=model.loss,
        penalty=model.penalty,
        iterations=iterations,
    )


def ranking_stage(name: str, ranker: Ranker, parts: Callable[[], Iterable[Taught]], iterations: int) -> Iterator[Stage]:
    """Parts that come from a generator are made twice, and are never all in memory."""
    first_parts = cache(parts)

    @cache
    def batches() -> list[RankerBatch]:
        kept = first_parts()
        made = [ranker.batch(*part) for part in (kept if isinstance(kept, Sequence) else parts())]
        first_parts.cache_clear()
        return made

    def start() -> None:
        ranker.start(first_parts())
        ranker.prepare(batches())

    yield FullBatch(
        name=name,
        start=start,
        batches=batches,
        parameters=ranker.parameters,
        loss=ranker.loss,
        penalty=ranker.penalty,
        iterations=iterations,
    )
    ranker.sparse.finish()
