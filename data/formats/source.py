"""A user's file, a file in an archive, or standard input, as a stream of unpacked bytes."""

import atexit
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import cast

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.archives import HEAD_BYTES, Archive, decompressed, is_archive, packed_too_deep

STANDARD_INPUT = "-"
BLOCK_BYTES = 2**18

_held: dict[tuple[int, str, int, int], tuple[Archive, ExitStack]] = {}  # the last archive, for its next file


def display_name(path: PathLike) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def read_blocks(path: PathLike) -> Iterator[bytes]:
    """The content, unpacked. A pipe's blocks come as soon as they are written."""
    name = display_name(path)
    with _clear_errors(name), ExitStack() as stack:
        stream = _unpacked(_open(path, stack), name, stack)
        yield from iter(lambda: stream.read1(BLOCK_BYTES), b"")


def archive_at(path: PathLike) -> Archive | None:
    """None for any other file, and for an office document."""
    if not os.path.isfile(path):  # noqa: PTH113 (it also takes a text that is too long to be a path)
        return None
    with _clear_errors(str(path)), ExitStack() as stack:
        status = Path(path).stat()
        key = (os.getpid(), os.fspath(path), status.st_mtime_ns, status.st_size)
        if key not in _held:
            stream = decompressed(stack.enter_context(Path(path).open("rb")), str(path))
            if not is_archive(stream.peek(HEAD_BYTES)):
                return None
            archive = Archive(stream, str(path))
            stack.callback(archive.stream.close)
            if archive.is_document:
                return None
            close_archive()
            _held[key] = archive, stack.pop_all()
        return _held[key][0]


@atexit.register
def close_archive() -> None:
    while _held:
        _held.popitem()[1][1].close()


def is_file(path: Path) -> bool:
    """Also of one in an archive, as `corpus.zip/train.tsv`."""
    return path.is_file() or bool((inside := _inside_archive(path)) and inside[0].has(inside[1]))


def _inside_archive(path: Path) -> tuple[Archive, str] | None:
    parent = next((parent for parent in path.parents if parent.exists()), None)
    archive = archive_at(parent) if parent else None
    return (archive, path.relative_to(parent).as_posix()) if archive and parent else None


def _open(path: PathLike, stack: ExitStack) -> io.BufferedReader:
    if path == STANDARD_INPUT:
        return cast(io.BufferedReader, sys.stdin.buffer)
    if not Path(path).exists() and (inside := _inside_archive(Path(path))):
        return inside[0].open(inside[1])
    return stack.enter_context(Path(path).open("rb"))


def _unpacked(stream: io.BufferedReader, name: str, stack: ExitStack) -> io.BufferedReader:
    """An archive stands for the one file in it."""
    for _ in range(limits.PACKED_LAYERS):
        stream = decompressed(stream, name)
        if not is_archive(stream.peek(HEAD_BYTES)):
            return stream
        archive = Archive(stream, name)
        if archive.stream is not stream:
            stack.callback(archive.stream.close)
        if archive.is_document:
            archive.stream.seek(0)
            return archive.stream
        if len(archive.data_files) != 1:
            advice = f" Name one, as {name}/{archive.data_files[0]}." if archive.data_files else ""
            raise HanlexError(f"{name}: this {archive.kind} archive holds {archive.listing()}.{advice}")
        stream = archive.open(archive.data_files[0])
    raise packed_too_deep(name)


@contextmanager
def _clear_errors(name: str) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise HanlexError(f"{name}: no such file. Check the path.") from None
    except IsADirectoryError:
        raise HanlexError(f"{name}: this is a folder. Name a file in it.") from None
    except OSError as error:
        raise HanlexError(f"{name}: cannot be read ({error.strerror}). Check its permissions.") from None
