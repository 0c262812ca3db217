"""Compressed streams, and the files inside a zip or tar archive."""

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, cast

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.code_pages import guess_code_page

ZIP_MAGIC = b"PK\x03\x04"
HEAD_BYTES = 512
NOTES = ("README", "LICENSE", "LICENCE")

_PACKAGE_MEMBERS = ("[Content_Types].xml", "mimetype")  # a zip with one of these is a single office document
_UTF8_NAME = 0x800


def _zstd() -> Any:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd


_COMPRESSIONS: dict[str, tuple[re.Pattern[bytes], Callable[[IO[bytes]], Any]]] = {
    "gzip": (re.compile(rb"\x1f\x8b"), gzip.open),
    "bzip2": (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"), bz2.open),
    "xz": (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
    "zstd": (re.compile(rb"\(\xb5/\xfd|[P-_]\*M\x18"), lambda stream: _zstd().open(stream)),
}


class _Unpacking(io.RawIOBase):
    """Keeps to the limit, and says which layer is damaged."""

    def __init__(self, stream: Any, kind: str, name: str) -> None:
        self._stream, self._kind, self._name, self._count = stream, kind, name, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._stream.read(len(buffer))
        except HanlexError:
            raise
        except Exception as error:  # each library has errors of its own
            raise damaged(self._name, self._kind, error) from None
        self._count += len(data)
        if self._count > limits.UNPACKED_BYTES:
            raise limits.unpacks_too_large(self._name)
        buffer[: len(data)] = data
        return len(data)


def damaged(name: str, kind: str, error: Exception) -> HanlexError:
    return HanlexError(f"{name}: the {kind} data are damaged ({error}). Copy the file again.")


def _unpacking(stream: Any, kind: str, name: str) -> io.BufferedReader:
    return io.BufferedReader(_Unpacking(stream, kind, name), 2**18)


def decompressed(stream: io.BufferedReader, name: str) -> io.BufferedReader:
    for _ in range(limits.PACKED_LAYERS):
        head = stream.peek(HEAD_BYTES)
        kind = next((kind for kind, (magic, _) in _COMPRESSIONS.items() if magic.match(head)), None)
        if kind is None:
            return stream
        stream = _unpacking(_COMPRESSIONS[kind][1](stream), kind, name)
    raise packed_too_deep(name)


def packed_too_deep(name: str) -> HanlexError:
    return HanlexError(f"{name}: is packed more than {limits.PACKED_LAYERS} times over. Unpack it.")


def is_archive(head: bytes) -> bool:
    return head.startswith(ZIP_MAGIC) or head[257:263] in (b"ustar\0", b"ustar ")


def is_hidden(parts: tuple[str, ...] | list[str]) -> bool:
    """With what macOS adds to an archive, and the lock files of Microsoft Office."""
    return any(part.startswith((".", "__MACOSX", "~$")) for part in parts)


class Archive:
    """Its visible files, by their paths below the one folder that they may all share. Nothing is written by name."""

    def __init__(self, stream: io.BufferedReader, name: str) -> None:
        self.name, self.kind = name, "zip" if stream.peek(HEAD_BYTES).startswith(ZIP_MAGIC) else "tar"
        self.stream = _seekable(stream)
        try:
            self._members = self._zip_members() if self.kind == "zip" else self._tar_members()
        except (zipfile.BadZipFile, tarfile.TarError, NotImplementedError, UnicodeError) as error:
            raise damaged(name, self.kind, error) from None
        self.is_document = not self._members.keys().isdisjoint(_PACKAGE_MEMBERS)
        paths = [path for path in sorted(self._members) if not is_hidden(path.split("/"))]
        tops = {path.partition("/")[0] if "/" in path else "" for path in paths}
        self._top = f"{tops.pop()}/" if len(tops) == 1 and "" not in tops else ""
        self.files = [path.removeprefix(self._top) for path in paths]
        data = [path for path in self.files if not path.rpartition("/")[2].upper().startswith(NOTES)]
        self.data_files = data or self.files

    def has(self, path: str) -> bool:
        return self._top + path in self._members or path in self._members

    def open(self, path: str) -> io.BufferedReader:
        name = f"{self.name}/{path}"
        if not self.has(path):
            raise HanlexError(f"{name}: no such file. The archive holds {self.listing()}.")
        try:
            member = (self._members.get(self._top + path) or self._members[path])()
        except RuntimeError as error:  # also a method that zipfile lacks
            cause = "has a password" if "password" in str(error) else "is packed in a way that cannot be read"
            raise HanlexError(f"{name}: {cause}. Unpack the archive first.") from None
        except (zipfile.BadZipFile, zlib.error) as error:
            raise damaged(name, self.kind, error) from None
        return _unpacking(member, self.kind, name)

    def listing(self) -> str:
        return ", ".join(self.data_files[:8]) + ", ..." * (len(self.data_files) > 8) or "no file"

    def _zip_members(self) -> dict[str, Callable[[], Any]]:
        archive = zipfile.ZipFile(self.stream)
        members = [member for member in archive.infolist() if not member.is_dir()]
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            raise limits.unpacks_too_large(self.name)
        return {
            _plain_path(path): _opener(archive.open, member)
            for path, member in zip(_zip_names(members), members, strict=True)
        }

    def _tar_members(self) -> dict[str, Callable[[], Any]]:
        archive = tarfile.TarFile(fileobj=self.stream)
        return {_plain_path(file.name): _opener(archive.extractfile, file) for file in archive if file.isfile()}


def _opener(open_member: Callable[[Any], Any], member: object) -> Callable[[], Any]:
    return lambda: open_member(member)


def _seekable(stream: io.BufferedReader) -> io.BufferedReader:
    if stream.seekable():
        return stream
    copy = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as its archive)
    copy.writelines(iter(lambda: stream.read(2**20), b""))
    copy.seek(0)
    return cast(io.BufferedReader, copy)


def _plain_path(path: str) -> str:
    parts = unicodedata.normalize("NFC", path).replace("\\", "/").split("/")
    return "/".join(part for part in parts if part not in ("", ".", ".."))


def _zip_names(members: list[zipfile.ZipInfo]) -> list[str]:
    """Windows writes names in its code page, and macOS in UTF-8, without saying so."""
    raw = {member: member.filename.encode("cp437") for member in members if not member.flag_bits & _UTF8_NAME}
    sample, codec = b"\n".join(raw.values()), "utf-8"
    if sample.decode(errors="ignore").encode() != sample:
        codec = "cp437"
        with suppress(HanlexError):
            codec = guess_code_page(sample, "").codec
    return [raw[member].decode(codec, "replace") if member in raw else member.filename for member in members]
