"""A pretrained encoder, pooled over a document's first words, and joined with `linear`, which reads all of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.records.labelled_texts import AnyLabelled
from hanlex.models.encoding.network_settings import TransformerSettings
from hanlex.models.inner import InnerMethods, built
from hanlex.models.layers.calibration import LabelCalibration
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once, prefixed
from hanlex.models.tasks.classify.classifier import ClassifierSettings
from hanlex.models.tasks.classify.neural import Neural

_LINEAR = "classify/linear"
_WEIGHTS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)  # a small dev set must not rule either part out


@dataclass
class TransformerClassifierSettings(ClassifierSettings, TransformerSettings):
    """The input.

    Args:
        max_tokens: How many words of a document the encoder reads. Each Han character and each mark counts as one.
        linear_weight: The share of `linear` in the log probabilities. If null, dev chooses it. 0 leaves it out.
    """

    max_tokens: int
    linear_weight: float | None

    def __post_init__(self) -> None:
        ClassifierSettings.__post_init__(self)
        TransformerSettings.__post_init__(self)
        require_between(self, 1, 10**6, "max_tokens")
        require_between(self, 0, 1, "linear_weight")


class Transformer(Neural):
    Settings = TransformerClassifierSettings
    settings: TransformerClassifierSettings
    linear_weight: Tensor

    def __init__(self, settings: TransformerClassifierSettings) -> None:
        super().__init__(settings)
        self.others = InnerMethods()
        given = settings.linear_weight
        self.register_buffer("linear_weight", torch.tensor(0.5 if given is None else float(given)))

    def stages(self, train: Sequence[AnyLabelled], dev: Sequence[AnyLabelled]) -> Iterator[Stage]:
        if self.settings.linear_weight != 0:
            linear = built(_LINEAR, {"multi_label": self.settings.multi_label})
            self.others = InnerMethods({_LINEAR: linear})
            yield from prefixed("words", linear.stages(train, dev))
        yield from super().stages(train, dev)
        if (
            self.others
            and (known := self.usable(dev))
            and (self.settings.linear_weight is None or self.settings.multi_label)
        ):
            yield once("linear weight", lambda: self._join(known))

    def log_probabilities(self, texts: Sequence[str]) -> Tensor:
        return (
            self._joined(*self._parts(texts), self.linear_weight) if self.others else super().log_probabilities(texts)
        )

    def _parts(self, texts: Sequence[str]) -> tuple[Tensor, Tensor]:
        linear: Any = self.others[0]
        return super().log_probabilities(texts), linear.log_probabilities(texts)

    def _join(self, dev: Sequence[AnyLabelled]) -> None:
        parts = self.eval()._parts([record.text for record in dev])
        labels = self.label_tensor(self.examples([], dev))
        if self.settings.linear_weight is None:
            weights = self.linear_weight.new_tensor(_WEIGHTS)
            losses = torch.stack([_loss(self._joined(*parts, weight), labels) for weight in weights])
            self.linear_weight = weights[losses.argmin()].clone()
        if isinstance(self.calibration, LabelCalibration):
            self.calibration.choose_thresholds(self._joined(*parts, self.linear_weight).exp(), labels)

    def _joined(self, of_encoder: Tensor, of_linear: Tensor, weight: Tensor) -> Tensor:
        mean = torch.lerp(of_encoder, of_linear, weight)
        return mean if self.settings.multi_label else mean.log_softmax(1)


def _loss(log_probabilities: Tensor, labels: Tensor) -> Tensor:
    if labels.dim() == 1:
        return functional.nll_loss(log_probabilities, labels)
    return functional.binary_cross_entropy(log_probabilities.exp(), labels)
