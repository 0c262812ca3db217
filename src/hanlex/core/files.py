"""Writing files and folders whole or not at all."""

import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hanlex.core.errors import HanlexError

PathLike = str | os.PathLike[str]


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yields a scratch path to write to. It takes the place of `path` only if the block succeeds."""
    scratch = _beside(path)
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise _about(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def whole_folder(path: Path) -> Iterator[Path]:
    """Like `whole_file`, for a folder. What stood at `path` is kept until the new one is complete."""
    path = path.resolve()
    scratch, previous = _beside(path), _beside(path)
    scratch.mkdir()
    try:
        yield scratch
        if path.exists():
            path.rename(previous)
        scratch.rename(path)
    except OSError as error:
        raise _about(path, error) from None
    finally:
        if previous.exists() and not path.exists():
            previous.rename(path)
        shutil.rmtree(scratch, ignore_errors=True)
        shutil.rmtree(previous, ignore_errors=True)


def check_destination(folder: Path, kind: str, markers: Iterable[str], overwrite: bool, remedy: str = "") -> None:
    """Refuse a folder that holds anything, unless asked to overwrite and `markers` show that it is ours."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    if not all((folder / marker).exists() for marker in markers):
        raise HanlexError(f"{folder}: exists and is not a hanlex {kind}. Choose a new or empty folder.")
    if not overwrite:
        raise HanlexError(
            f"{folder}: already holds a {kind}. Choose another folder, or replace it with --overwrite.{remedy}"
        )


def check_writable(folder: Path) -> None:
    """Before the long work whose result is to go there."""
    nearest = next(ancestor for ancestor in (folder, *folder.resolve().parents) if ancestor.exists())
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise HanlexError(f"{folder}: cannot be written ({error.strerror}). Choose another folder.") from None


def remove_leftovers(folder: Path) -> None:
    """What a killed `whole_folder` left beside `folder`. Call it only while no other process can be writing there."""
    for leftover in folder.resolve().parent.glob(f".{folder.name}.????????.part"):
        shutil.rmtree(leftover, ignore_errors=True)


def is_scratch(path: Path) -> bool:
    return path.is_file() and re.fullmatch(r"\..+\.[0-9a-f]{8}\.part", path.name) is not None


def _about(path: Path, error: OSError) -> OSError:
    """With the name that the user knows, and not the scratch file's."""
    return OSError(error.errno, error.strerror or str(error), str(path))


def _beside(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
