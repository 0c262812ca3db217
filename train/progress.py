"""One progress bar for each stage, on standard error."""

import math
import sys
from typing import Any

from pytorch_lightning import LightningModule, Trainer
from pytorch_lightning.callbacks import ProgressBar
from tqdm import tqdm

_SECONDS_BETWEEN_LOGGED_UPDATES = 15  # a log file keeps every update that a terminal would overwrite


class StageProgressBar(ProgressBar):
    def __init__(self, stage_name: str) -> None:
        super().__init__()
        self._stage_name = stage_name
        self._bar: Any = None

    def disable(self) -> None:
        self._stage_name = ""

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        batches = int(trainer.num_training_batches) if math.isfinite(trainer.num_training_batches) else 0
        self._bar = tqdm(
            desc=self._stage_name,
            initial=trainer.current_epoch * batches,
            total=max(trainer.max_epochs or 0, 0) * batches or None,
            unit="batch",
            file=sys.stderr,
            disable=not self._stage_name,
            dynamic_ncols=True,
            mininterval=0.1 if sys.stderr.isatty() else _SECONDS_BETWEEN_LOGGED_UPDATES,
            maxinterval=2 * _SECONDS_BETWEEN_LOGGED_UPDATES,
        )

    def on_train_batch_end(self, *args: Any, **kwargs: Any) -> None:
        self._bar.update()

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        metrics = {name: f"{float(value):.4g}" for name, value in trainer.callback_metrics.items()}
        self._bar.set_postfix(metrics, refresh=False)

    def teardown(self, *args: Any, **kwargs: Any) -> None:
        if self._bar is not None:
            self._bar.close()

    on_exception = teardown
