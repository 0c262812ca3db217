"""Training on several processes: starting them, and what passes between them."""

import logging
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

import torch
from pytorch_lightning import Trainer
from pytorch_lightning.strategies import DDPStrategy
from pytorch_lightning.utilities import move_data_to_device
from torch import distributed

logger = logging.getLogger(__name__)

_IDLE = "(idle)"  # in place of a batch, for a process that has none left while another has

_STARTED_HERE = "HANLEX_WORKER"
_SECONDS_TO_END = 20


class Unwrapped(DDPStrategy):
    """For the stages that exchange their own sums. DistributedDataParallel needs parameters and one backward a step."""

    def configure_ddp(self) -> None:
        pass


def own_share(batches: Iterable[Any], rank: int, size: int) -> Iterator[Any]:
    """Every process gets equally many, or one would wait for ever for the others."""
    remaining = iter(batches)
    while turn := list(islice(remaining, size)):
        yield turn[rank] if rank < len(turn) else _IDLE


def is_idle(batch: Any) -> bool:
    return isinstance(batch, str) and batch == _IDLE


def gather(value: Any, size: int, device: torch.device) -> list[Any]:
    """Each process's value, in order of rank."""
    if size == 1:
        return [value]
    values: list[Any] = [None] * size
    is_hosted = device.type == "cpu"
    distributed.all_gather_object(values, value if is_hosted else _moved(value, torch.device("cpu")))
    return values if is_hosted else _moved(values, device)


def _moved(value: Any, device: torch.device) -> Any:
    return move_data_to_device(value, device)


def strategy_for(needs_gradients: bool) -> dict[str, Any]:
    """Trainer options for one stage of a run on several processes."""
    # Each stage trains only its own part of the method, and the tables are the same everywhere already.
    wrapped = DDPStrategy(find_unused_parameters=True, broadcast_buffers=False)
    return {"strategy": wrapped if needs_gradients else Unwrapped(), "use_distributed_sampler": False}


def rank_of(trainer: Trainer) -> int:
    """Before any training has begun."""
    if isinstance(trainer.strategy, DDPStrategy):
        trainer.strategy.set_world_ranks()
    return trainer.global_rank


def starts_its_own(trainer: Trainer) -> bool:
    """Whether there are other processes, and no launcher such as torchrun or SLURM has started them."""
    cluster = getattr(trainer.strategy, "cluster_environment", None)
    return trainer.world_size > 1 and cluster is not None and not cluster.creates_processes_externally


def end_with_parent() -> None:
    """A worker's standard input closes when the process that started it dies, however it does."""

    def wait() -> None:
        os.read(0, 1)
        os._exit(1)

    if os.environ.get(_STARTED_HERE):
        threading.Thread(target=wait, daemon=True).start()


@contextmanager
def other_processes(trainer: Trainer, args: Sequence[str]) -> Iterator[None]:
    """Runs `hanlex fit` for this node's other devices. Lightning would run the calling program again instead."""
    if not starts_its_own(trainer):
        yield
        return
    before, threads, finished = dict(os.environ), torch.get_num_threads(), threading.Event()
    if trainer.num_nodes == 1:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            os.environ.update(MASTER_ADDR="127.0.0.1", MASTER_PORT=str(probe.getsockname()[1]))
        if sys.platform == "linux":
            os.environ.setdefault("GLOO_SOCKET_IFNAME", "lo")
    os.environ.setdefault("OMP_NUM_THREADS", str(max(threads // trainer.num_devices, 1)))
    torch.set_num_threads(threads if "OMP_NUM_THREADS" in before else int(os.environ["OMP_NUM_THREADS"]))
    os.environ["LOCAL_RANK"] = "0"
    command = [sys.executable, "-m", "hanlex", "fit", *args]
    workers = [
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            env=os.environ | {"LOCAL_RANK": str(rank), _STARTED_HERE: "1"},
            start_new_session=True,
        )
        for rank in range(1, trainer.num_devices)
    ]
    for worker in workers:
        threading.Thread(target=_watch, args=(worker, finished), daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        for worker in workers:
            worker.kill()  # it has nothing to write
            worker.communicate()
        if distributed.is_initialized():
            with suppress(RuntimeError):
                distributed.destroy_process_group()
        os.environ.clear()
        os.environ.update(before)
        torch.set_num_threads(threads)


def _watch(worker: subprocess.Popen[bytes], finished: threading.Event) -> None:
    """A worker that dies before it has joined would be awaited for half an hour, in a call that nothing interrupts."""
    if worker.wait() and not finished.wait(_SECONDS_TO_END):
        logger.error("Another process of this run has failed. Go on with --resume.")
        os._exit(1)
