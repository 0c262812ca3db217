"""How the methods with a text encoder are trained."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from torch import nn

from hanlex.models.encoding.text_encoder import EncoderSettings, Frozen, PretrainedEncoder, TextEncoder, text_encoder
from hanlex.models.method import require_between

_PRETRAINED_GAIN = 10.0


@dataclass
class NetworkSettings(EncoderSettings):
    """Training.

    Args:
        epochs: At most.
        patience: Epochs without a better dev score before training stops.
        batch_tokens: In a training batch, padding included.
        learning_rate: At its peak.
        pretrained_learning_rate: The same, with a pretrained encoder.
        weight_decay: Of AdamW.
    """

    epochs: int
    patience: int
    batch_tokens: int
    learning_rate: float
    pretrained_learning_rate: float
    weight_decay: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**6, "epochs", "patience", "batch_tokens")
        require_between(self, 0, 0.9, "learning_rate", "pretrained_learning_rate", "weight_decay")

    @property
    def gain(self) -> float:
        """Of the new layers' output. They share a pretrained encoder's low rate, and must learn faster than it."""
        return _PRETRAINED_GAIN if self.pretrained else 1.0

    def new_encoder(self) -> TextEncoder:
        return text_encoder(self)

    def descent(self, encoder: Callable[[], TextEncoder]) -> dict[str, Any]:
        """The options of the stage that trains the network."""
        rate = self.pretrained_learning_rate if self.pretrained else self.learning_rate
        return {
            "epochs": self.epochs,
            "patience": self.patience,
            "learning_rate": rate,
            "weight_decay": self.weight_decay,
        }


@dataclass
class TransformerSettings:
    """The pretrained encoder and its training.

    Args:
        pretrained: The folder or hub name of a Hugging Face encoder of the kind of BERT or RoBERTa.
        frozen: What training leaves as it is: nothing, the embeddings of the pieces, or the whole encoder.
        bf16: Train in bfloat16 where the hardware has it. Predicting is always in float32.
        epochs: At most.
        patience: Epochs without a better dev score before training stops.
        batch_tokens: In a training batch, padding included.
        learning_rate: Of the new layers, at its peak.
        pretrained_learning_rate: The same, of the encoder.
        weight_decay: Of AdamW.
    """

    pretrained: str
    frozen: Frozen
    bf16: bool
    epochs: int
    patience: int
    batch_tokens: int
    learning_rate: float
    pretrained_learning_rate: float
    weight_decay: float

    def __post_init__(self) -> None:
        require_between(self, 1, 10**6, "epochs", "patience", "batch_tokens")
        require_between(self, 0, 0.9, "learning_rate", "pretrained_learning_rate", "weight_decay")

    @property
    def gain(self) -> float:
        return 1.0

    def new_encoder(self) -> TextEncoder:
        return PretrainedEncoder(self.pretrained, self.frozen, self.bf16)

    def descent(self, encoder: Callable[[], TextEncoder]) -> dict[str, Any]:
        def own_rates() -> dict[nn.Module, float]:
            return {encoder().get_submodule("model"): self.pretrained_learning_rate}

        names = "epochs", "patience", "learning_rate", "weight_decay"
        return {name: getattr(self, name) for name in names} | {"own_rates": own_rates}
