"""The `fit` command, on LightningCLI."""

import argparse
import logging
import secrets
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pytorch_lightning import Trainer
from pytorch_lightning.cli import LightningArgumentParser, LightningCLI

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.data.formats.reading import Source
from hanlex.eval.tasks import task_named
from hanlex.models import registry
from hanlex.models.card import ModelCard
from hanlex.train import run_folder
from hanlex.train.configs import resolve_configs
from hanlex.train.data_module import TaskData
from hanlex.train.processes import end_with_parent, other_processes, rank_of, starts_its_own
from hanlex.train.run import Run
from hanlex.train.trainer_options import checked_trainer

_DESCRIPTION = """Train a method. --config takes TASK, TASK/METHOD or a YAML file, and may be repeated.
Add --help after it to see that method's settings."""
_TRAINER_DEFAULTS = {"devices": 1, "num_sanity_val_steps": 0, "enable_model_summary": False}
_RUN_FLAGS = ("out", "overwrite", "resume", "ckpt_path")  # about this call, and so not saved in the run


class FitCLI(LightningCLI):
    """Parses the options and builds the objects. A `Run` then makes one Trainer for each stage."""

    def __init__(self, name: str, args: list[str]) -> None:
        self.name, self.method_class = name, registry.method_class(name)
        super().__init__(
            args=args,
            run=False,
            seed_everything_default=13,
            save_config_callback=None,
            auto_configure_optimizers=False,
            load_from_checkpoint_support=False,
            parser_kwargs={"prog": "hanlex fit", "description": _DESCRIPTION, "exit_on_error": False},
        )

    def add_core_arguments_to_parser(self, parser: LightningArgumentParser) -> None:
        parser.add_argument("--method", type=str, default=self.name, help="In a YAML file: the method it sets.")
        parser.add_argument("--out", type=str | None, help="The run folder to write.")
        parser.add_argument("--overwrite", action="store_true", help="Replace the run that --out holds.")
        parser.add_argument("--resume", action="store_true", help="Go on with the unfinished run in --out.")
        parser.add_argument("--ckpt_path", type=str | None, help="Go on from this unfinished checkpoint.")
        parser.add_argument(
            "--tensorboard",
            type=bool,
            nargs="?",
            const=True,
            default=False,
            help="Log for TensorBoard too, in RUN/logs.",
        )
        parser.add_class_arguments(TaskData, "data")
        settings = self.method_class.Settings
        parser.add_class_arguments(settings, "model", default=settings(**registry.packaged_settings(self.name)))
        parser.add_class_arguments(Trainer, "trainer", instantiate=False, skip={"reload_dataloaders_every_n_epochs"})
        parser.set_defaults({f"trainer.{name}": value for name, value in _TRAINER_DEFAULTS.items()})

    def instantiate_classes(self) -> None:
        self.config_init = self.parser.instantiate(self.config)
        self.data: TaskData = self.config_init.data
        self.method = self.method_class(self.config_init.model)
        self.trainer_options = {
            name: value for name, value in vars(self.config_init.trainer).items() if value is not None
        }

    def resolved_config(self) -> str:
        config = self.config.clone()
        config.method = self.name
        for flag in _RUN_FLAGS:
            config.pop(flag)
        return self.parser.dump(config, skip_unset=False)


def fit(
    args: Sequence[str],
    train: Source | None = None,
    dev: Source | None = None,
    unlabelled: Source | None = None,
    added: Sequence[Any] = (),
) -> Run:
    """Train as the command line `args` say. Records in memory replace the files, and `added` ones join them."""
    with _quiet_lightning():
        cli = _parse(args)
        config, data = cli.config, cli.data
        if not config.out:
            raise HanlexError("No folder for the run. Name one with --out.")
        folder = Path(config.out)
        trainer = checked_trainer(cli.trainer_options, cli.name)
        if config.tensorboard:
            import_extra("tensorboard", "tensorboard", "--tensorboard needs the tensorboard library")
        rank = rank_of(trainer)
        if rank:
            end_with_parent()
            logging.getLogger("hanlex").setLevel(logging.ERROR)  # the first process says it all
        else:
            run_folder.check_folder(folder, config)
        checkpoint = run_folder.checkpoint_to_resume(folder, config)
        if starts_its_own(trainer) and (added or not (train is dev is unlabelled is None and data.can_be_read_again())):
            raise HanlexError("Each process reads the data for itself, so give files, not records or a pipe.")

        task, _, method = cli.name.partition("/")
        data.train_source = data.train_source if train is None else train
        data.dev_source = data.dev_source if dev is None else dev
        data.unlabelled_source = data.unlabelled_source if unlabelled is None else unlabelled
        if data.unlabelled_source is not None and not cli.method.takes_unlabelled:
            raise HanlexError(f"{cli.name} does not learn from unlabelled text. Leave out --data.unlabelled.")
        data.options = data.options.for_model(asdict(cli.method.settings))
        data.read(task_named(task), cli.method.needs_dev, cli.method.streams, added)
        card = ModelCard(task, method, asdict(cli.method.settings), data.options.columns)
        if trainer.world_size > 1 and isinstance(config.seed_everything, bool):
            raise HanlexError("The processes of a run must draw alike. Give --seed_everything a number.")
        seed = secrets.randbits(32) if config.seed_everything is False else config.seed_everything
        run = Run(cli.method, card, data, cli.trainer_options, seed, folder, rank, trainer.world_size)
        run.logs_to_tensorboard = config.tensorboard
        if checkpoint:
            run.resume_from(checkpoint)
        writing = nullcontext() if rank else run_folder.filling(folder, cli.resolved_config(), fresh=checkpoint is None)
        with writing, other_processes(trainer, args):
            run.fit()
        return run


def method_and_data(args: Sequence[str]) -> tuple[str, TaskData]:
    """What `fit` would train, and on which files."""
    with _quiet_lightning():
        cli = _parse(args)
    cli.data.options = cli.data.options.for_model(asdict(cli.method.settings))
    return cli.name, cli.data


def _parse(args: Sequence[str]) -> FitCLI:
    name, args = resolve_configs(args)
    try:
        return FitCLI(name, args)
    except (argparse.ArgumentError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise HanlexError(f"{cause}. `hanlex fit --config {name} --help` lists the options.") from None


@contextmanager
def _quiet_lightning() -> Iterator[None]:
    """Without Lightning's banners for each stage, and its advice on what the stages do on purpose."""
    loggers = [logging.getLogger(name) for name in ("pytorch_lightning", "lightning_fabric")]
    levels = [logger.level for logger in loggers]
    with warnings.catch_warnings():
        for advice in _NEEDLESS_ADVICE:
            warnings.filterwarnings("ignore", f"(?s).*{advice}")
        for logger in loggers:
            logger.setLevel(logging.WARNING)
        try:
            yield
        finally:
            for logger, level in zip(loggers, levels, strict=True):
                logger.setLevel(level)


_NEEDLESS_ADVICE = (
    "args parameter is intended",
    "does not have many workers",
    "this fit will run with no optimizer",
    "in eval mode at the start of training",
    "tensorboardX",
    "LeafSpec",
    "`broadcast_buffers` is deprecated",
    "sync_dist=True",
    "find_unused_parameters=True was specified",
)
