"""Checkpoint files: Lightning's dictionary, with a model card and a checksum. Lightning is not imported."""

import hashlib
import json
import logging
import traceback
import zipfile
from pathlib import Path
from typing import Any

import torch

from hanlex.core.errors import HanlexError
from hanlex.core.files import whole_file
from hanlex.models.card import check_format, damaged
from hanlex.models.indexing.array_file import ArrayFile
from hanlex.models.indexing.saved_index import CHECKPOINT_NAME, INDEX_MEMBER, append_index

logger = logging.getLogger(__name__)

FINAL_NAME = CHECKPOINT_NAME
PROGRESS_NAME = "last.ckpt"


def write_checkpoint(path: Path, checkpoint: dict[str, Any], index: ArrayFile | None = None) -> None:
    """`checkpoint` holds a card's JSON under "hanlex", and the method's state under "state_dict"."""
    with whole_file(path) as scratch, scratch.open("wb") as file:
        try:
            torch.save({**checkpoint, "sha256": _digest(checkpoint)}, file)
        except (RuntimeError, KeyboardInterrupt) as error:
            # torch goes on to close its archive, and that failure hides the first.
            first = error.__context__ if isinstance(error.__context__, OSError | KeyboardInterrupt) else error
            for raised in (error, first):  # an archive that outlives the file aborts the process when it is freed
                traceback.clear_frames(raised.__traceback__)
            raise first from None
        if index:
            file.close()
            values = {name: value for name, value in checkpoint["state_dict"].items() if not torch.is_tensor(value)}
            append_index(scratch, index, checkpoint["hanlex"], values)


def read_checkpoint(path: Path) -> dict[str, Any]:
    """Checked, on the CPU, and without running any code from the file."""
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:  # torch does not look at the archive's own checksums
                broken = not all(_is_whole(archive, name) for name in archive.namelist() if name != INDEX_MEMBER)
            file.seek(0)
            checkpoint = None if broken else torch.load(file, map_location="cpu", weights_only=True)
        except Exception:  # a zip or unpickling error of any kind; torch's own text suggests an unsafe load
            raise damaged(path, "it is cut short, or is no checkpoint of plain tensors") from None
    if broken:
        raise damaged(path, "its content does not match its checksum")
    check_format(checkpoint.get("hanlex") if isinstance(checkpoint, dict) else None, path)
    assert checkpoint is not None
    if checkpoint.get("sha256") != _digest(checkpoint):
        raise damaged(path, "its content does not match its checksum")
    return checkpoint


def _is_whole(archive: zipfile.ZipFile, name: str) -> bool:
    try:
        with archive.open(name) as member:
            while member.read(2**20):
                pass
    except zipfile.BadZipFile:
        return False
    return True


def read_finished(path: Path) -> dict[str, Any]:
    """The checkpoint of a trained model, given the file or its run folder; or one that a ModelCheckpoint kept."""
    unfinished = HanlexError(f"{path}: its training is unfinished. Go on with `hanlex fit --resume --out RUN`.")
    if path.is_dir():
        if not (path / FINAL_NAME).exists():
            if (path / PROGRESS_NAME).exists():
                raise unfinished
            raise HanlexError(f"{path}: holds no model. Give a run folder, its .ckpt file or a bundle.")
        path /= FINAL_NAME
    checkpoint = read_checkpoint(path)
    if "progress" in checkpoint:
        if "best" not in checkpoint:  # only gradient descent leaves a usable model after each epoch
            raise unfinished
        logger.warning(
            "%s: is the model after epoch %s. It lacks what its run learnt later, such as calibrated scores.",
            path,
            checkpoint["epoch"] + 1,
        )
    return checkpoint


def _digest(checkpoint: dict[str, Any]) -> str:
    digest = hashlib.sha256()

    def add(value: object) -> None:
        if isinstance(value, dict):
            for key in sorted(value, key=str):
                add(key)
                add(json.dumps(value[key], default=str) if str(key).endswith("_extra_state") else value[key])
        elif isinstance(value, torch.Tensor):
            array = value.detach().cpu().contiguous().reshape(-1).view(torch.uint8).numpy()
            digest.update(f"{value.dtype}{tuple(value.shape)}".encode())
            digest.update(array.data)
        else:
            digest.update(json.dumps(value, default=str).encode())

    add({name: checkpoint.get(name) for name in ("hanlex", "progress", "state_dict")})
    return digest.hexdigest()
