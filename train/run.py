"""A run: a method's stages in order, each on its own Trainer, with checkpoints to resume from."""

import logging
import signal
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import torch
from pytorch_lightning import Callback, LightningModule, Trainer
from pytorch_lightning.callbacks import Checkpoint, ProgressBar
from pytorch_lightning.loggers import CSVLogger, TensorBoardLogger
from pytorch_lightning.plugins import TorchCheckpointIO

from hanlex.core.errors import HanlexError, Terminated
from hanlex.core.files import PathLike
from hanlex.core.usage import recording_uses
from hanlex.eval.tasks import task_named
from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.tools import packages_of
from hanlex.models.card import ModelCard
from hanlex.models.checkpoint import FINAL_NAME, PROGRESS_NAME, read_checkpoint, write_checkpoint
from hanlex.models.device_needs import explaining_mps
from hanlex.models.method import Method
from hanlex.models.stages import Descent, Stage
from hanlex.models.versions import versions_of
from hanlex.train.data_module import TaskData
from hanlex.train.processes import strategy_for
from hanlex.train.progress import StageProgressBar
from hanlex.train.restoring import restore_in_place
from hanlex.train.stage_modules import StageModule, module_for
from hanlex.train.trainer_options import as_list

logger = logging.getLogger(__name__)

LOGS_NAME = "logs"


class Run:
    logs_to_tensorboard = False

    def __init__(
        self,
        method: Method,
        card: ModelCard,
        data: TaskData,
        trainer_options: dict[str, Any],
        seed: int,
        folder: Path,
        rank: int = 0,
        processes: int = 1,
    ) -> None:
        """Only the process of rank 0 writes."""
        self.rank, self.processes = rank, processes
        self.method, self.card, self.data, self.folder = method, card, data, folder
        self.trainer_options, self.seed = trainer_options, seed
        self._progress: dict[str, Any] = {"data": method.resumes and data.fingerprint(), "seed": seed, "stage": 0}
        self._device = torch.device("cpu")  # for scoring; Lightning leaves the model on the CPU after each stage
        self._used: set[str] = set()  # analyzers and resources
        with recording_uses(self._used):
            stages = method.stages(data.train, data.dev, *[data.unlabelled] * method.takes_unlabelled)
            self._stages = chain([next(stages)], stages)  # so that unusable data are refused before anything is written
        self._within_stage: Path | None = None  # a checkpoint that Lightning resumes the next stage from

    def resume_from(self, path: Path) -> None:
        checkpoint = read_checkpoint(path)
        card = ModelCard.from_json(checkpoint["hanlex"], path)
        if "progress" not in checkpoint:
            raise HanlexError(f"{path}: its training is finished, so there is nothing to resume. Start a new run.")
        if "best" in checkpoint and "optimizer_states" not in checkpoint:
            raise HanlexError(
                f"{path}: holds only weights, so training cannot go on from it. Resume from {PROGRESS_NAME}."
            )
        if not self.method.resumes:
            logger.info("An index is built in one go, so this run starts again.")
            return
        card.check_versions(path)
        self._used.update(card.versions)
        saved = {"method": card.name, **card.settings, **checkpoint["progress"]}
        now = {"method": self.card.name, **self.card.settings, **self._progress, "stage": saved["stage"]}
        # A run of an earlier version lacks the settings that were added since.
        if changed := [name for name in now if saved.get(name, now[name]) != now[name]]:
            raise HanlexError(
                f"{path}: cannot resume, because its {changed[0]} is not the one given now. "
                "Give what the run started with, or start again with --overwrite."
            )
        restore_in_place(self.method, checkpoint["state_dict"])
        self._progress = checkpoint["progress"]
        self._within_stage = path if "loops" in checkpoint else None
        logger.info("Resuming from %s.", path)

    def fit(self) -> None:
        with recording_uses(self._used):
            self._fit_stages()
            self.method.eval()
            if self.rank:
                return
            if self.data.dev:
                self._score_on_dev()
        self.card = self._card_with_versions()
        finished = {"hanlex": self.card.to_json(), "state_dict": self.method.state_dict()}
        write_checkpoint(self.folder / FINAL_NAME, finished, self.method.index_file())
        (self.folder / PROGRESS_NAME).unlink(missing_ok=True)

    def header(self) -> dict[str, Any]:
        return {"hanlex": self._card_with_versions().to_json(), "progress": self._progress}

    def _card_with_versions(self) -> ModelCard:
        """Data that come in tokens need no analyzer, though raw text will."""
        tools = [module.tool for module in self.method.modules() if isinstance(module, Analyzer)]
        return replace(self.card, versions=versions_of(self._used.union(*map(packages_of, tools))))

    def _fit_stages(self) -> None:
        for number, stage in enumerate(self._stages):
            if number == self._progress["stage"]:
                self._fit_stage(stage)
                self._progress = {**self._progress, "stage": number + 1}
                if not self.rank and self.method.resumes and self.trainer_options.get("enable_checkpointing", True):
                    unfinished = {**self.header(), "state_dict": self.method.state_dict()}
                    write_checkpoint(self.folder / PROGRESS_NAME, unfinished)

    def _score_on_dev(self) -> None:
        self.method.to(self._device)
        try:
            with torch.inference_mode():
                scores = task_named(self.card.task).score(self.method.predict_for_dev, self.data.dev)
            self.card = replace(self.card, dev_scores=scores.metrics)
        except HanlexError as error:  # the trained model is worth keeping all the same
            logger.warning("The model has no dev scores. %s", error)
        self.method.cpu()

    def _fit_stage(self, stage: Stage) -> None:
        module = module_for(self.method, stage, self.seed)
        if self._within_stage is None:
            module.reseed("start")
            stage.start()
        trainer = self._trainer(module.train())
        if trainer.strategy.root_device.type != "mps":  # where many methods can train, but not predict
            self._device = trainer.strategy.root_device
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            with explaining_mps(self.card.name):
                trainer.fit(module, ckpt_path=self._within_stage)
        except SystemExit as stop:  # Lightning answers Ctrl-C by ignoring the next one, and SIGTERM as if all were well
            if not (trainer.received_sigterm or isinstance(stop.__context__, KeyboardInterrupt)):
                raise
            for number, handler in handlers.items():
                signal.signal(number, handler)
            raise (Terminated if trainer.received_sigterm else KeyboardInterrupt) from None
        if trainer.received_sigterm:
            raise Terminated
        self._within_stage = None

    def _trainer(self, module: StageModule) -> Trainer:
        """The user's Trainer options, with the run's own log, progress bar and checkpoints added."""
        options = {"default_root_dir": self.folder, **module.trainer_options(self.trainer_options)}
        if self.processes > 1:
            options |= strategy_for(needs_gradients=isinstance(module.stage, Descent))
        callbacks: list[Callback] = as_list(options.get("callbacks"))
        if options.get("enable_checkpointing", True):
            callbacks.append(_EpochCheckpoint(self))
        if options.get("enable_progress_bar", True) and not any(
            isinstance(callback, ProgressBar) for callback in callbacks
        ):
            callbacks.append(StageProgressBar(module.stage.name))
        if options.get("logger") is not False:
            options["logger"] = [
                CSVLogger(self.folder / LOGS_NAME, module.stage.name),
                *as_list(options.get("logger")),
            ]
        if self.logs_to_tensorboard:
            board = TensorBoardLogger(
                self.folder / LOGS_NAME / "tensorboard", module.stage.name, default_hp_metric=False
            )
            board.log_hyperparams(self.card.settings, {"stage": self._progress["stage"]})
            options["logger"] = [*as_list(options.get("logger")), board]
        plugins = [*as_list(options.get("plugins")), _CheckedIO(self)]
        return Trainer(**options | {"callbacks": callbacks, "plugins": plugins}, reload_dataloaders_every_n_epochs=1)


class _EpochCheckpoint(Checkpoint):
    """Lightning's ModelCheckpoint waits for an optimiser step, which a counting stage never takes."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if not trainer.should_stop and trainer.current_epoch + 1 != trainer.max_epochs:
            trainer.save_checkpoint(self._run.folder / PROGRESS_NAME, weights_only=False)


class _CheckedIO(TorchCheckpointIO):
    """It also gives the files of a user's ModelCheckpoint their card."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def save_checkpoint(self, checkpoint: dict[str, Any], path: PathLike, storage_options: Any = None) -> None:
        write_checkpoint(Path(path), checkpoint | self._run.header())

    def load_checkpoint(self, path: PathLike, *args: Any, **kwargs: Any) -> dict[str, Any]:
        return read_checkpoint(Path(path))
