"""Named arrays in one file, which is written in parts and opened by memory-mapping."""

import json
import mmap
import struct
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from hanlex.models.card import damaged

ALIGNMENT = 64

_MAGIC = b"HANLEXIX"
_ENDING = struct.Struct("<QI8s")  # the size and the checksum of the JSON before it
_BLOCK_BYTES = 2**22
_SPILLED_BYTES = 2**20


class ArrayWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._size, self._checksum = file, 0, 0
        self._arrays: dict[str, list[Any]] = {}

    def add(self, name: str, array: np.ndarray) -> None:
        self.add_parts(name, [array], array.dtype, array.shape[1:])

    def add_parts(self, name: str, parts: Iterable[np.ndarray], kind: Any, row: tuple[int, ...] = ()) -> None:
        self._write(bytes(-self._size % ALIGNMENT))
        start, rows, kind = self._size, 0, np.dtype(kind).newbyteorder("<")
        for part in parts:
            self._write(np.ascontiguousarray(part, kind).reshape(-1).view(np.uint8).data)
            rows += len(part)
        self._arrays[name] = [kind.str, [rows, *row], start]

    def add_json(self, name: str, value: object) -> None:
        self.add(name, np.frombuffer(json.dumps(value, ensure_ascii=False).encode(errors="surrogatepass"), np.uint8))

    def finish(self, values: dict[str, Any]) -> None:
        footer = json.dumps({"arrays": self._arrays, "checksum": self._checksum, "values": values}).encode()
        self._file.write(footer + _ENDING.pack(len(footer), zlib.crc32(footer), _MAGIC))
        self._file.flush()

    def _write(self, content: bytes | memoryview) -> None:
        self._file.write(content)
        self._size += len(content)
        self._checksum = zlib.crc32(content, self._checksum)


class ArrayFile:
    def __init__(self, file: IO[bytes], name: object, start: int = 0, size: int | None = None) -> None:
        """It may be a part of a larger file, which can be closed or replaced afterwards."""
        self.name, self._start = name, start
        try:
            self.mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            self._bytes = memoryview(self.mapped)[start : None if size is None else start + size]
            length, self.fingerprint, magic = _ENDING.unpack(self._bytes[-_ENDING.size :])
        except (ValueError, struct.error):
            raise damaged(name, "its index is cut short") from None
        self._body = len(self._bytes) - _ENDING.size - length
        footer = bytes(self._bytes[self._body : -_ENDING.size]) if magic == _MAGIC else b""
        if not footer or zlib.crc32(footer) != self.fingerprint:
            raise damaged(name, "its index does not match its checksum")
        described = json.loads(footer)
        self._arrays, self._checksum, self.values = described["arrays"], described["checksum"], described["values"]

    @classmethod
    def at(cls, path: Path) -> "ArrayFile":
        with path.open("rb") as file:
            return cls(file, path)

    def __len__(self) -> int:
        return len(self._bytes)

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def __getitem__(self, name: str) -> np.ndarray:
        kind, shape, start = self._arrays[name]
        return np.frombuffer(self._bytes, kind, int(np.prod(shape)), start).reshape(shape)

    def bounds_in(self, content: str, bounds: str) -> np.ndarray:
        """Those of the parts of an array of bytes, as places in `mapped`, whose slices are the quickest to take."""
        return self[bounds] + (self._start + self._arrays[content][2])

    def json(self, name: str) -> Any:
        try:
            return json.loads(self[name].tobytes().decode(errors="surrogatepass"))
        except ValueError:
            raise damaged(self.name, "its index does not match its checksum") from None

    def blocks(self, stop: int | None = None) -> Iterator[memoryview]:
        content = self._bytes[:stop]
        for start in range(0, len(content), _BLOCK_BYTES):
            yield content[start : start + _BLOCK_BYTES]
            self.release()

    def verify(self) -> None:
        checksum = 0
        for block in self.blocks(self._body):
            checksum = zlib.crc32(block, checksum)
        if checksum != self._checksum:
            raise damaged(self.name, "its index does not match its checksum")

    def release(self) -> None:
        """The pages that were read stay in the system's cache, but no longer count as this process's memory."""
        if hasattr(mmap, "MADV_DONTNEED"):
            self.mapped.madvise(mmap.MADV_DONTNEED)


class Spill:
    """An array that grows on disk."""

    def __init__(self, kind: Any, row: tuple[int, ...] = ()) -> None:
        self.kind, self.row, self.size = np.dtype(kind), row, 0
        self._row_bytes = self.kind.itemsize * int(np.prod(row))
        self._file = tempfile.SpooledTemporaryFile(_SPILLED_BYTES)  # noqa: SIM115

    def write(self, values: np.ndarray, at: int | None = None) -> None:
        at = self.size if at is None else at
        self._file.seek(at * self._row_bytes)
        self._file.write(np.ascontiguousarray(values, self.kind).reshape(-1).view(np.uint8).data)
        self.size = max(self.size, at + len(values))

    def read(self, start: int, stop: int) -> np.ndarray:
        self._file.seek(start * self._row_bytes)
        return np.frombuffer(self._file.read((stop - start) * self._row_bytes), self.kind).reshape(
            stop - start, *self.row
        )

    def parts(self) -> Iterator[np.ndarray]:
        """It can be read this way only once, and then its room is free."""
        step = max(_BLOCK_BYTES // max(self._row_bytes, 1), 1)
        yield from (self.read(start, min(start + step, self.size)) for start in range(0, self.size, step))
        self.close()

    def close(self) -> None:
        self._file.close()
