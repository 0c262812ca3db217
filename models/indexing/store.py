"""Where the changes to an index are kept: a folder of segments, and a log that names them.

A change writes its segment, and then replaces the log in one rename. So a reader sees all of it or none, whenever the
writer is killed.
"""

import json
import os
import secrets
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import check_writable, whole_file
from hanlex.models.card import damaged
from hanlex.models.indexing.array_file import ArrayFile
from hanlex.models.indexing.segment import Segment

CHANGES = "changes"

_LOG, _LOCK, _SUFFIX = "log.json", "lock", ".segment"
_CHECKED_BYTES = 2**28  # a larger file is read whole only when it is exported or rebuilt
_ATTEMPTS = 20


class Place(NamedTuple):
    """Of a saved index."""

    origin: Path  # the file that training or export wrote
    changes: Path

    @classmethod
    def beside(cls, origin: Path, is_folders_own: bool = True) -> "Place":
        origin = origin.absolute()
        return cls(origin, origin.with_name(CHANGES if is_folders_own else f"{origin.name}.{CHANGES}"))


def segment_of(file: ArrayFile) -> Segment:
    if len(file) <= _CHECKED_BYTES:
        file.verify()
    return Segment(file)


def temporary_segment(write: Callable[[IO[bytes]], None]) -> Segment:
    with tempfile.TemporaryFile() as file:
        write(file)
        return Segment(ArrayFile(file, "the index"))


class Store:
    def __init__(self, origin: ArrayFile, place: Place | None = None) -> None:
        """With no place, changes last only as long as this object."""
        self.origin, self.place = origin, place
        self._identity = _identity(place.origin) if place else None
        self._open: dict[str, Segment] = {}  # by file name, which is empty for the origin
        self._state: tuple[Any, list[Segment]] = None, []
        self._reading, self._writing = threading.Lock(), threading.Lock()

    def segments(self) -> list[Segment]:
        """As they are now, whichever process changed them. The same list comes back until they change."""
        stamp, segments = self._state
        if segments and stamp == self._log():
            return segments
        with self._reading:
            if segments and self._is_replaced():
                return segments
            for _ in range(_ATTEMPTS):
                stamp = self._log()
                with suppress(FileNotFoundError):  # a writer has merged it away since
                    self._open = {name: self._open.get(name) or self._opened(name) for name in self._names(stamp)}
                    self._state = stamp, list(self._open.values())
                    return self._state[1]
            raise damaged(self.place and self.place.changes, "a segment that its log names is missing")

    def _log(self) -> bytes | None:
        try:
            return (self.place.changes / _LOG).read_bytes() if self.place else None
        except FileNotFoundError:
            return None

    def _names(self, content: bytes | None) -> list[str]:
        if not self.place or content is None:
            return [""]
        try:
            log = json.loads(content)
            names = [name and Path(name).name for name in log["segments"]]
            # A log of another origin is left over from an index that stood here before.
            return names if log["origin"] == self.origin.fingerprint else [""]
        except (ValueError, KeyError, TypeError):
            raise damaged(self.place.changes, f"{_LOG} cannot be read") from None

    def _opened(self, name: str) -> Segment:
        return segment_of(ArrayFile.at(self.place.changes / name) if name and self.place else self.origin)

    def _is_replaced(self) -> bool:
        return self.place is not None and _identity(self.place.origin) != self._identity

    @contextmanager
    def writing(self) -> Iterator[None]:
        """One writer at a time, among threads and processes. Readers never wait for it."""
        with self._writing:
            if not self.place:
                yield
                return
            from filelock import FileLock

            self._refuse_if_replaced()
            check_writable(self.place.changes)
            self.place.changes.mkdir(exist_ok=True)
            with FileLock(self.place.changes / _LOCK):
                try:
                    yield
                finally:
                    self._remove_unused()

    def _refuse_if_replaced(self) -> None:
        if self.place and self._is_replaced():
            raise HanlexError(f"{self.place.origin}: was moved or replaced since it was opened. Open it again.")

    def commit(self, kept: Sequence[Segment], write: Callable[[IO[bytes]], None]) -> None:
        """Inside `writing`: the index becomes these segments and a new one."""
        if not self.place:
            self._state = None, [*kept, temporary_segment(write)]
            return
        names = [name for name, segment in self._open.items() if segment in kept]
        with (self.place.changes / (name := secrets.token_hex(8) + _SUFFIX)).open("wb") as file:
            write(file)
            os.fsync(file.fileno())
        self._refuse_if_replaced()
        _sync(self.place.changes)
        with whole_file(self.place.changes / _LOG) as scratch:
            scratch.write_text(json.dumps({"origin": self.origin.fingerprint, "segments": [*names, name]}))
        _sync(self.place.changes)
        self.segments()

    def _remove_unused(self) -> None:
        """Segments that were merged, and what a killed writer left."""
        assert self.place
        used = {_LOG, _LOCK, *self._names(self._log())}
        for path in self.place.changes.iterdir() if not self._is_replaced() else ():
            if path.name not in used and path.suffix in (_SUFFIX, ".part"):
                with suppress(OSError):  # Windows keeps a file that is open
                    path.unlink()


def remove_changes(folder: Path) -> None:
    """Those of an index that has gone."""
    if (folder / CHANGES / _LOCK).exists() or (folder / CHANGES / _LOG).exists():
        shutil.rmtree(folder / CHANGES)


def _identity(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _sync(folder: Path) -> None:
    """So that a power cut keeps the names in it. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
