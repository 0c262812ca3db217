"""A user's file, or standard input, as a stream of unpacked bytes."""

import gzip
import io
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import cast

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike

STANDARD_INPUT = "-"
BLOCK_BYTES = 2**18

_GZIP = b"\x1f\x8b"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"%PDF-": "a PDF",
    b"\xfd7zXZ\x00": "packed with xz",
    b"(\xb5/\xfd": "packed with zstd",
}


def display_name(path: PathLike) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def read_blocks(path: PathLike) -> Iterator[bytes]:
    """The content, unpacked if it is gzip. A pipe's blocks come as soon as they are written."""
    name = display_name(path)
    try:
        with ExitStack() as stack:
            opened = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(Path(path).open("rb"))
            stream = cast(io.BufferedReader, opened)
            head = stream.peek(8)
            for magic, kind in _OTHER_FORMATS.items():
                if head.startswith(magic):
                    raise HanlexError(f"{name}: this is {kind}. Save it as text, CSV, .gz or .xlsx.")
            if not head.startswith(_GZIP):
                yield from iter(lambda: stream.read1(BLOCK_BYTES), b"")
                return
            unpacked = stack.enter_context(gzip.GzipFile(fileobj=stream))
            while block := unpacked.read(BLOCK_BYTES):
                if unpacked.tell() > limits.UNPACKED_BYTES:
                    raise limits.unpacks_too_large(name)
                yield block
    except FileNotFoundError:
        raise HanlexError(f"{name}: no such file. Check the path.") from None
    except IsADirectoryError:
        raise HanlexError(f"{name}: this is a folder. Name a file in it.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise HanlexError(f"{name}: the gzip data are damaged ({error}). Copy the file again.") from None
    except OSError as error:
        raise HanlexError(f"{name}: cannot be read ({error.strerror}). Check its permissions.") from None
