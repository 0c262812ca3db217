"""How the methods with a text encoder are trained."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from torch import nn

from hanlex.models.encoding.text_encoder import EncoderSettings, Frozen, LstmEncoder, PretrainedEncoder, TextEncoder
from hanlex.models.method import require_between

_PRETRAINED_GAIN = 10.0


@dataclass
class DescentSettings:
    """Training.

    Args:
        epochs: At most.
        patience: Epochs without a better dev score before training stops.
        batch_tokens: In a training batch, padding included.
        learning_rate: At its peak. In a transformer method, of the new layers.
        pretrained_learning_rate: The same, of a pretrained encoder.
        weight_decay: Of AdamW.
    """

    epochs: int
    patience: int
    batch_tokens: int
    learning_rate: float
    pretrained_learning_rate: float
    weight_decay: float

    def __post_init__(self) -> None:
        require_between(self, 1, 10**6, "epochs", "patience", "batch_tokens")
        require_between(self, 0, 0.9, "learning_rate", "pretrained_learning_rate", "weight_decay")

    def descent(self, encoder: Callable[[], TextEncoder]) -> dict[str, Any]:
        """The options of the stage that trains the network."""
        return {name: getattr(self, name) for name in ("epochs", "patience", "learning_rate", "weight_decay")}


@dataclass
class NetworkSettings(DescentSettings, EncoderSettings):
    def __post_init__(self) -> None:
        EncoderSettings.__post_init__(self)
        DescentSettings.__post_init__(self)

    @property
    def gain(self) -> float:
        """Of the new layers' output. They share a pretrained encoder's low rate, and must learn faster than it."""
        return _PRETRAINED_GAIN if self.pretrained else 1.0

    def new_encoder(self) -> TextEncoder:
        return PretrainedEncoder(self.pretrained) if self.pretrained else LstmEncoder(self)

    def descent(self, encoder: Callable[[], TextEncoder]) -> dict[str, Any]:
        rate = self.pretrained_learning_rate if self.pretrained else self.learning_rate
        return super().descent(encoder) | {"learning_rate": rate}


@dataclass
class TransformerSettings(DescentSettings):
    """The pretrained encoder.

    Args:
        pretrained: The folder or hub name of a Hugging Face encoder of the kind of BERT or RoBERTa.
            With auto, XLM-R for Korean and multilingual BERT for other text.
        frozen: What training leaves as it is: nothing, the embeddings of the pieces, or the whole encoder.
        bf16: Train in bfloat16 where the hardware has it. Predicting is always in float32.
    """

    pretrained: str
    frozen: Frozen
    bf16: bool

    @property
    def gain(self) -> float:
        return 1.0

    def new_encoder(self) -> TextEncoder:
        return PretrainedEncoder(self.pretrained, self.frozen, self.bf16)

    def descent(self, encoder: Callable[[], TextEncoder]) -> dict[str, Any]:
        def own_rates() -> dict[nn.Module, float]:
            return {encoder().get_submodule("model"): self.pretrained_learning_rate}

        return super().descent(encoder) | {"own_rates": own_rates}
