"""Checking, clearing and claiming the folder of a run."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.files import check_destination, check_writable, is_scratch, whole_file
from hanlex.models.checkpoint import FINAL_NAME, PROGRESS_NAME
from hanlex.models.indexing.store import remove_changes
from hanlex.train.configs import CONFIG_NAME
from hanlex.train.run import LOGS_NAME


def check_folder(folder: Path, config: Any) -> None:
    unfinished = (folder / CONFIG_NAME).exists() and not (folder / FINAL_NAME).exists()
    if config.resume and (folder / FINAL_NAME).exists() and not (folder / PROGRESS_NAME).exists():
        raise HanlexError(f"{folder}: this run is finished, so there is nothing to resume.")
    given = getattr(config, "ckpt_path", None)
    is_own = given is not None and Path(given).resolve().parent == folder.resolve()
    remedy = " It is unfinished: --resume goes on with it." if unfinished else ""
    is_bare = all(path.name == LOGS_NAME or is_scratch(path) for path in folder.glob("*"))  # killed before it began
    if not (is_bare and folder.is_dir() and not any(folder.glob(f"{LOGS_NAME}/*"))):
        check_destination(folder, "run", (CONFIG_NAME, LOGS_NAME), config.overwrite or config.resume or is_own, remedy)
    check_writable(folder)


def checkpoint_to_resume(folder: Path, config: Any) -> Path | None:
    given, in_folder = Path(config.ckpt_path) if config.ckpt_path else None, folder / PROGRESS_NAME
    if given and not given.is_file():
        raise HanlexError(f"{given}: no such checkpoint. An unfinished run keeps one in {PROGRESS_NAME}.")
    return given or (in_folder if config.resume and in_folder.exists() else None)


@contextmanager
def filling(folder: Path, config: str, fresh: bool) -> Iterator[None]:
    """A run that fails on the user's data leaves no folder that would block the next try."""
    for path in filter(is_scratch, folder.glob(".*")):  # of a run that was killed while it wrote
        path.unlink()
    if fresh:
        shutil.rmtree(folder / LOGS_NAME, ignore_errors=True)
        for name in (FINAL_NAME, PROGRESS_NAME):
            (folder / name).unlink(missing_ok=True)
        remove_changes(folder)
    (folder / LOGS_NAME).mkdir(parents=True, exist_ok=True)
    with whole_file(folder / CONFIG_NAME) as scratch:
        scratch.write_text(config, encoding="utf-8")
    try:
        yield
    except HanlexError:
        if fresh and {path.name for path in folder.iterdir()} <= {LOGS_NAME, CONFIG_NAME, PROGRESS_NAME}:
            shutil.rmtree(folder / LOGS_NAME)
            for name in (CONFIG_NAME, PROGRESS_NAME):
                (folder / name).unlink(missing_ok=True)
        raise


def claim(folder: Path, method: str, config: Any, own_names: Sequence[str]) -> None:
    """For a command that works in the folder before its model is trained. Unless it resumes, its old files go."""
    check_folder(folder, config)
    for name in () if config.resume else (*own_names, FINAL_NAME, PROGRESS_NAME, CONFIG_NAME):
        if (folder / name).is_dir():
            shutil.rmtree(folder / name)
        (folder / name).unlink(missing_ok=True)
    (folder / LOGS_NAME).mkdir(parents=True, exist_ok=True)
    if not (folder / CONFIG_NAME).exists():
        (folder / CONFIG_NAME).write_text(f"method: {method}\n", encoding="utf-8")
