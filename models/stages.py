"""What a method says about its training. `hanlex.train` runs these stages on Lightning."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from torch import Tensor, nn

Batch = Any  # tensors, in any nesting of tuples and lists; they arrive on the training device


def one_batch() -> Sequence[Batch]:
    """For a stage that counts Python objects in one go, and has no tensors to be moved."""
    return [0]


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A resumed run skips the stages that are done, and the `start` of the one it is in.

    The method's code between two stages runs again, so it may only set what follows from the data and from
    the stages before. All other changes of state belong in these callables.
    """

    name: str
    batches: Callable[[], Iterable[Batch]]  # called for each pass, with torch's generator freshly seeded
    start: Callable[[], None] = lambda: None


def prefixed(prefix: str, stages: Iterable[Stage]) -> Iterator[Stage]:
    """An inner method's stages, under names that keep their logs and seeds apart from the outer one's."""
    return (replace(stage, name=f"{prefix} {stage.name}") for stage in stages)


@dataclass(frozen=True, kw_only=True)
class Counting(Stage):
    """Accumulate statistics over all batches, then update: one pass for counts, several for EM.

    With `count`, which changes no state, processes share the batches out. Each then accumulates all the counts in the
    batches' order, so the result is that of one process. Without it, each does all the work.
    """

    count: Callable[[Batch], Any] | None = None
    accumulate: Callable[[Any], Tensor | None]  # given a batch or its counts; may return its log likelihood
    update: Callable[[], None]
    passes: int = 1


def once(name: str, work: Callable[[], None], passes: int = 1) -> Counting:
    """A stage of one step a pass, for what cannot be done batch by batch."""
    return Counting(name=name, batches=one_batch, accumulate=lambda _: None, update=work, passes=passes)


@dataclass(frozen=True, kw_only=True)
class FullBatch(Stage):
    """Minimise the sum of all batches' losses, plus a penalty, with L-BFGS.

    Processes share out the batches; or the cases of each, if it has a method `share(rank, size)`.
    """

    parameters: Callable[[], Iterable[nn.Parameter]]
    loss: Callable[[Batch], Tensor]
    penalty: Callable[[], Tensor]
    iterations: int


@dataclass(frozen=True, kw_only=True)
class Descent(Stage):
    """Mini-batch AdamW with warm-up and linear decay. The weights that score best on dev are kept."""

    module: Callable[[], nn.Module]
    loss: Callable[[Batch], Tensor]
    dev_batches: Callable[[], Sequence[Batch]]
    dev_score: Callable[[Batch], tuple[Tensor, Tensor]]  # a numerator and a denominator; higher is better
    epochs: int
    patience: int
    learning_rate: float
    weight_decay: float
    own_rates: Callable[[], Mapping[nn.Module, float]] = dict  # of the parts of the module that learn at another rate


@dataclass(frozen=True, kw_only=True)
class Bootstrapping(Stage):
    """Rounds in which the model labels unlabelled batches, and then learns from the labels that it trusts.

    A batch is a tensor whose rows can be labelled apart, so that processes can share them out.
    """

    label: Callable[[int, Batch], Any]  # given the round, from 0
    learn: Callable[[int, list[Any]], bool]  # given the round and what `label` returned; False ends the stage
    rounds: int
    report: Callable[[], Mapping[str, float]] = dict  # what to log after each round
