"""The user's Trainer options, checked before any data are read."""

import os
from typing import Any

from pytorch_lightning import Trainer
from pytorch_lightning.accelerators import CUDAAccelerator, MPSAccelerator
from pytorch_lightning.utilities.exceptions import MisconfigurationException

from hanlex.core.errors import HanlexError
from hanlex.models.device_needs import beyond_mps, trains_on_mps


def checked_trainer(options: dict[str, Any], method: str) -> Trainer:
    """Settles the accelerator and the strategy in `options`."""
    if not str(options.get("strategy", "auto")).startswith(("auto", "ddp")):
        raise HanlexError("Several processes train with DDP, set up anew for each stage. Leave out --trainer.strategy.")
    _settle_accelerator(options, method)
    is_alone = options.get("devices") in (1, "1") and options.get("num_nodes", 1) == 1
    if is_alone and (started := _started_by_torchrun()) > 1:
        per_node = int(os.environ.get("LOCAL_WORLD_SIZE", started))
        raise HanlexError(
            f"torchrun has started {started} processes, and each would train alone in the same folder. "
            f"Add --trainer.devices {per_node} --trainer.num_nodes {started // per_node}."
        )
    options["strategy"] = "auto" if is_alone else "ddp"
    try:
        trainer = Trainer(**options | {"callbacks": as_list(options.get("callbacks"))})
    except (MisconfigurationException, ValueError, ImportError) as error:
        raise HanlexError(f"The --trainer options cannot be used here: {error}") from None
    options["strategy"] = "auto"
    return trainer


def _settle_accelerator(options: dict[str, Any], method: str) -> None:
    """Lightning's `auto` and `gpu` both take Apple's MPS where there is one. Here it has to be asked for."""
    asked = options.get("accelerator", "auto")
    if asked == "auto" and MPSAccelerator.is_available():
        options["accelerator"] = "cuda" if CUDAAccelerator.is_available() else "cpu"
    elif (asked == "mps" or (asked == "gpu" and MPSAccelerator.is_available())) and not trains_on_mps(method):
        raise beyond_mps(method)


def as_list(value: Any) -> list[Any]:
    """A Trainer option that takes one object, several, or a switch."""
    if value is None or isinstance(value, bool):
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _started_by_torchrun() -> int:
    return int(os.environ.get("WORLD_SIZE", "1")) if "TORCHELASTIC_RUN_ID" in os.environ else 1
