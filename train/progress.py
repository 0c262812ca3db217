"""One progress bar for each stage, on standard error."""

import math
from typing import Any

from pytorch_lightning import LightningModule, Trainer
from pytorch_lightning.callbacks import ProgressBar

from hanlex.core.progress import Progress


class StageProgressBar(ProgressBar):
    def __init__(self, stage_name: str) -> None:
        super().__init__()
        self._stage_name = stage_name
        self._bar: Progress | None = None

    def disable(self) -> None:
        self._stage_name = ""

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        batches = int(trainer.num_training_batches) if math.isfinite(trainer.num_training_batches) else 0
        total = max(trainer.max_epochs or 0, 0) * batches or None
        if self._stage_name:
            self._bar = Progress(self._stage_name, "batches", total, trainer.current_epoch * batches)

    def on_train_batch_end(self, *args: Any, **kwargs: Any) -> None:
        if self._bar:
            self._bar.update()

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if self._bar:
            self._bar.show({name: f"{float(value):.4g}" for name, value in trainer.callback_metrics.items()})

    def teardown(self, *args: Any, **kwargs: Any) -> None:
        if self._bar is not None:
            self._bar.close()

    on_exception = teardown
