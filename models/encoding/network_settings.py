"""How the methods with a text encoder are trained."""

from dataclasses import dataclass

from hanlex.models.encoding.text_encoder import EncoderSettings
from hanlex.models.method import require_between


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
