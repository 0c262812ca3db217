"""One LightningModule for each kind of stage."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import torch
from pytorch_lightning import LightningModule, seed_everything
from pytorch_lightning.callbacks import EarlyStopping, GradientAccumulationScheduler, ModelCheckpoint, Timer
from pytorch_lightning.loggers import TensorBoardLogger
from pytorch_lightning.utilities.types import OptimizerLRScheduler
from torch import Tensor
from torch.utils.data import DataLoader, IterableDataset

from hanlex.core.errors import HanlexError
from hanlex.data.splits import stable_hash
from hanlex.models.method import Method
from hanlex.models.stages import Batch, Bootstrapping, Counting, Descent, FullBatch, Stage
from hanlex.train.processes import gather, is_idle, own_share
from hanlex.train.restoring import restore_in_place
from hanlex.train.trainer_options import as_list

logger = logging.getLogger(__name__)

# They watch a score on dev, or would cut exact statistics short.
_DESCENT_CALLBACKS = EarlyStopping, GradientAccumulationScheduler, ModelCheckpoint, Timer
_PRECISIONS = "32", "32-true", "16", "16-mixed", "bf16", "bf16-mixed"
_WARM_UP_SHARE = 0.05
_LBFGS_ITERATIONS_AN_EPOCH = 20  # between two checkpoints


class StageModule(LightningModule):
    """Runs one stage of a method. A pass over the stage's batches is an epoch."""

    epochs: int

    def __init__(self, method: Method, stage: Stage, seed: int) -> None:
        super().__init__()
        self.method, self.stage, self.seed = method, stage, seed

    def trainer_options(self, given: dict[str, Any]) -> dict[str, Any]:
        """Exact statistics need every batch at full precision, so options that limit training are left out."""
        kept = {name: value for name, value in given.items() if not name.startswith(_DESCENT_OPTIONS)}
        callbacks = as_list(given.get("callbacks"))
        kept["callbacks"] = [callback for callback in callbacks if not isinstance(callback, _DESCENT_CALLBACKS)]
        if dropped := [type(callback).__name__ for callback in callbacks if callback not in kept["callbacks"]]:
            logger.info(
                "The stage '%s' is no gradient descent, so it runs without %s.", self.stage.name, ", ".join(dropped)
            )
        return kept | {"max_epochs": self.epochs, "log_every_n_steps": 1}

    def log_iteration(self, loss: Tensor, number: int) -> None:
        """For TensorBoard only, since the CSV files have a row for each epoch."""
        for board in self.loggers:
            if isinstance(board, TensorBoardLogger):
                board.log_metrics({"iteration_loss": float(loss.detach())}, number)

    def reseed(self, moment: object) -> None:
        """Random numbers depend on where training stands, so a resumed run draws the same ones."""
        seed_everything(stable_hash(f"{self.seed}:{self.stage.name}:{moment}") % 2**32, verbose=False)

    def train_dataloader(self) -> DataLoader:
        self.reseed(f"batches {self.current_epoch}")
        return _loader(self.own_batches(self.stage.batches()))

    def own_batches(self, batches: Iterable[Batch]) -> Iterable[Batch]:
        """This process's share."""
        raise NotImplementedError

    def dealt(self, batches: Iterable[Batch]) -> Iterable[Batch]:
        if self.trainer.world_size == 1:  # so that batches which are made on demand are never all in memory
            return batches
        share = own_share(batches, self.global_rank, self.trainer.world_size)
        return list(share) if isinstance(batches, Sequence) else share

    def of_all(self, value: Any) -> list[Any]:
        """What each process that was not idle has, in order of rank."""
        values = gather(value, self.trainer.world_size, self.device)
        return [value for value in values if not is_idle(value)]

    def on_train_batch_start(self, batch: Batch, batch_idx: int) -> None:
        if batch_idx == 0:
            self.reseed(self.current_epoch)

    def state_dict(self, *args: Any, **kwargs: Any) -> Any:
        return self.method.state_dict(*args, **kwargs)

    def load_state_dict(self, state_dict: Mapping[str, Any], *args: Any, **kwargs: Any) -> Any:
        restore_in_place(self.method, state_dict)

    def configure_optimizers(self) -> OptimizerLRScheduler:
        return None


_DESCENT_OPTIONS = (
    "accumulate_grad",
    "check_val",
    "fast_dev_run",
    "gradient_clip",
    "limit_",
    "max_",
    "min_",
    "overfit",
    "precision",
    "val_check",
)


class CountingModule(StageModule):
    stage: Counting

    def __init__(self, method: Method, stage: Counting, seed: int) -> None:
        super().__init__(method, stage, seed)
        self.epochs = stage.passes
        self.automatic_optimization = False

    def own_batches(self, batches: Iterable[Batch]) -> Iterable[Batch]:
        return self.dealt(batches) if self.stage.count else batches

    @torch.no_grad()
    def training_step(self, batch: Batch, batch_idx: int) -> None:
        count = self.stage.count
        for counted in self.of_all(batch if is_idle(batch) else count(batch)) if count else [batch]:
            likelihood = self.stage.accumulate(counted)
            if likelihood is not None:
                self.log("log_likelihood", likelihood, on_step=False, on_epoch=True, reduce_fx="sum", batch_size=1)

    @torch.no_grad()
    def on_train_epoch_end(self) -> None:
        self.stage.update()


class FullBatchModule(StageModule):
    """Lightning sees the whole list of batches as one, since each L-BFGS step reads them all many times."""

    stage: FullBatch

    def __init__(self, method: Method, stage: FullBatch, seed: int) -> None:
        super().__init__(method, stage, seed)
        self.epochs = math.ceil(stage.iterations / _LBFGS_ITERATIONS_AN_EPOCH)
        self.automatic_optimization = False

    def own_batches(self, batches: Iterable[Batch]) -> Iterable[Batch]:
        rank, size = self.global_rank, self.trainer.world_size
        shares = []
        for number, batch in enumerate(batches):
            if size > 1 and hasattr(batch, "share"):
                shares.append(batch.share(rank, size))
            elif number % size == rank:
                shares.append(batch)
        return [[share for share in shares if share is not None]]

    def configure_optimizers(self) -> OptimizerLRScheduler:
        steps = math.ceil(self.stage.iterations / self.epochs)
        return torch.optim.LBFGS(
            list(self.stage.parameters()), max_iter=steps, history_size=10, line_search_fn="strong_wolfe"
        )

    def training_step(self, batches: list[Batch], batch_idx: int) -> None:
        optimizer: Any = self.optimizers()
        losses: list[Tensor] = []

        def closure() -> Tensor:
            optimizer.zero_grad()
            total = self._backward(self.stage.penalty() / self.trainer.world_size)
            for batch in batches:
                total += self._backward(self.stage.loss(batch))
            if self.trainer.world_size > 1:  # so that all take the same step, and search the same line
                for parameter in self.stage.parameters():
                    parameter.grad = (
                        torch.zeros_like(parameter) if parameter.grad is None else parameter.grad.contiguous()
                    )
                    torch.distributed.all_reduce(parameter.grad)
                torch.distributed.all_reduce(total)
            losses.append(total)
            return total

        optimizer.step(closure=closure)
        done = optimizer.state[optimizer.param_groups[0]["params"][0]]["func_evals"] - len(losses)
        for number, loss in enumerate(losses, done):
            self.log_iteration(loss, number)
        self.log("loss", torch.stack(losses).min(), on_step=False, on_epoch=True, batch_size=1)

    def _backward(self, loss: Tensor) -> Tensor:
        self.manual_backward(loss)
        return loss.detach()


class DescentModule(StageModule):
    stage: Descent

    def __init__(self, method: Method, stage: Descent, seed: int) -> None:
        super().__init__(method, stage, seed)
        self.epochs = stage.epochs
        self.best: dict[str, Any] = {"score": -math.inf, "epoch": 0, "weights": None}
        self._dev_sums = [0.0, 0.0]

    def trainer_options(self, given: dict[str, Any]) -> dict[str, Any]:
        if str(precision := given.get("precision", 32)) not in _PRECISIONS:
            raise HanlexError(
                f"--trainer.precision {precision} would also convert the model's tables and its saved weights. "
                "Choose 32-true, bf16-mixed or 16-mixed."
            )
        return {"max_epochs": self.epochs, "gradient_clip_val": 1.0, "log_every_n_steps": 1, **given}

    def val_dataloader(self) -> DataLoader:
        return _loader(self.dealt(self.stage.dev_batches()))

    def own_batches(self, batches: Iterable[Batch]) -> Iterable[Batch]:
        """Every step needs a gradient from all, so a process that has run out takes a batch again."""
        batches = list(batches)
        return [batches[0] if is_idle(batch) else batch for batch in self.dealt(batches)]

    def on_train_batch_start(self, batch: Batch, batch_idx: int) -> None:
        if batch_idx == 0:  # each process has its own dropout
            self.reseed(f"{self.current_epoch} {self.global_rank}" if self.global_rank else self.current_epoch)

    def configure_optimizers(self) -> OptimizerLRScheduler:
        groups: list[dict[str, Any]] = [
            {"params": list(part.parameters()), "lr": rate} for part, rate in self.stage.own_rates().items()
        ]
        grouped = {parameter for group in groups for parameter in group["params"]}
        others = [parameter for parameter in self.stage.module().parameters() if parameter not in grouped]
        optimizer = torch.optim.AdamW(
            [{"params": others}, *groups],
            self.stage.learning_rate,
            betas=(0.9, 0.98),
            weight_decay=self.stage.weight_decay,
            # Lightning cannot clip the gradients of a fused optimiser under mixed precision.
            fused=self.device.type != "xla" and "mixed" not in self.trainer.precision,
        )
        steps = self._steps()
        warm_up = max(_WARM_UP_SHARE * steps, 1.0)

        def share_of_rate(step: int) -> float:
            return 1.0 if steps < 1 else min((step + 1) / warm_up, (steps - step) / max(steps - warm_up, 1), 1.0)

        schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, share_of_rate)
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    def _steps(self) -> float:
        """Of the optimiser. Lightning's estimate knows nothing of a schedule of accumulation."""
        trainer: Any = self.trainer
        steps = trainer.estimated_stepping_batches
        for callback in trainer.callbacks:
            if isinstance(callback, GradientAccumulationScheduler) and trainer.max_epochs > 0:
                sizes = map(callback.get_accumulate_grad_batches, range(trainer.max_epochs))
                steps = min(steps, sum(math.ceil(trainer.num_training_batches / size) for size in sizes))
        return steps

    def training_step(self, batch: Batch, batch_idx: int) -> Tensor:
        loss = self.stage.loss(batch)
        self.log_iteration(loss, self.trainer.fit_loop.epoch_loop.total_batch_idx)
        self.log("loss", loss, on_step=False, on_epoch=True, batch_size=1)
        return loss

    def validation_step(self, batch: Batch, batch_idx: int) -> None:
        for index, count in enumerate(() if is_idle(batch) else self.stage.dev_score(batch)):
            self._dev_sums[index] += float(count)

    def on_validation_epoch_end(self) -> None:
        right, total = map(sum, zip(*self.of_all(self._dev_sums), strict=True))
        score, self._dev_sums = right / max(total, 1.0), [0.0, 0.0]
        if self.trainer.sanity_checking:
            return
        self.log("dev_score", score)
        if score >= self.best["score"]:  # on a tie the longer training wins, which matters on a tiny dev set
            state = self.stage.module().state_dict().items()
            weights = {name: value.cpu().clone() for name, value in state if torch.is_tensor(value)}
            self.best = {"score": score, "epoch": self.current_epoch, "weights": weights}
        elif self.current_epoch - self.best["epoch"] >= self.stage.patience:
            self.trainer.should_stop = True

    def on_train_end(self) -> None:
        if self.best["weights"] is not None:
            # Without the extra state, whose loading would build the layers anew.
            self.stage.module().load_state_dict(self.best["weights"], strict=False)

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["best"] = self.best if "optimizer_states" in checkpoint else None  # only resuming needs it

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self.best = checkpoint["best"]


class BootstrappingModule(StageModule):
    stage: Bootstrapping

    def __init__(self, method: Method, stage: Bootstrapping, seed: int) -> None:
        super().__init__(method, stage, seed)
        self.epochs = stage.rounds
        self.automatic_optimization = False
        self._labelled: list[Any] = []

    def own_batches(self, batches: Iterable[Batch]) -> Iterable[Batch]:
        size = self.trainer.world_size
        return self.dealt([part for batch in batches for part in batch.tensor_split(min(size, len(batch)) or 1)])

    @torch.no_grad()
    def training_step(self, batch: Batch, batch_idx: int) -> None:
        self._labelled += self.of_all(batch if is_idle(batch) else self.stage.label(self.current_epoch, batch))

    @torch.no_grad()
    def on_train_epoch_end(self) -> None:
        labelled, self._labelled = self._labelled, []
        if not self.stage.learn(self.current_epoch, labelled):
            self.trainer.should_stop = True
        for name, value in self.stage.report().items():
            self.log(name, float(value))


def module_for(method: Method, stage: Stage, seed: int) -> StageModule:
    kinds: dict[type, type[StageModule]] = {
        Counting: CountingModule,
        FullBatch: FullBatchModule,
        Descent: DescentModule,
        Bootstrapping: BootstrappingModule,
    }
    return kinds[type(stage)](method, stage, seed)


class _Streamed(IterableDataset):
    def __init__(self, batches: Iterable[Batch]) -> None:
        self.batches = batches

    def __iter__(self) -> Iterator[Batch]:
        return iter(self.batches)


def _loader(batches: Iterable[Batch]) -> DataLoader:
    source: Any = batches if isinstance(batches, Sequence) else _Streamed(batches)
    return DataLoader(source, batch_size=None, collate_fn=lambda batch: batch)
