"""Bytes to lines of text, in a stream."""

import codecs
import io
import logging
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats import encodings
from hanlex.data.formats.code_pages import guess_code_page
from hanlex.data.formats.source import BLOCK_BYTES

logger = logging.getLogger(__name__)

_SAMPLE_LINES = 200
_JSON_DOCUMENT = re.compile(r'\ufeff?\s*(\[\s*)*(\{\s*"|\[\s*")')


class Decoded(NamedTuple):
    text: str  # with its own line ends
    lines: list[str]
    encoding: str


def decode_whole(blocks: Iterator[bytes], name: str, encoding: str | None = None) -> Decoded:
    """For a file that is to be written again as it was."""
    decoder, parts = _Decoder(blocks, name, encoding), []
    for part in decoder:
        parts.append(part)
        decoder.line += part.count("\n")
    text = "".join(parts)
    lines = decode_lines(iter([codecs.BOM_UTF8, text.removeprefix("\ufeff").encode()]), name)
    return Decoded(text, list(chain.from_iterable(lines)), decoder.used)


def decode_lines(
    blocks: Iterator[bytes], name: str, encoding: str | None = None, has_long_lines: bool = False
) -> Iterator[list[str]]:
    """The lines that each block completes, without their ends. Only LF, CRLF and CR end a line."""
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    decoder = _Decoder(blocks, name, encoding)
    held: list[str] = []  # the unfinished line
    length = 0
    for text in decoder:
        *lines, rest = newlines.decode(text).split("\n")
        if lines:
            lines[0], held, length = "".join(held) + lines[0], [], 0
        held += [rest] if rest else []
        length += len(rest)
        for number, line in enumerate([*lines, rest], decoder.line):
            if "\0" in line:
                raise HanlexError(
                    f"{name}, line {number}: holds a zero byte, so it is not text. "
                    "If it is UTF-16, say so with --encoding utf-16-le."
                )
            if len(line) > limits.ITEM_CHARACTERS and not has_long_lines:
                _check_long_line(line, len(line), f"{name}, line {number}")
        if length > limits.ITEM_CHARACTERS and not has_long_lines:
            _check_long_line(held[0], length, f"{name}, line {decoder.line + len(lines)}")
        decoder.line += len(lines)
        if lines:
            # Files joined with `cat` keep a byte-order mark at the start of each part.
            yield [line.removeprefix("\ufeff") for line in lines]
    unfinished = "".join(held).removeprefix("\ufeff")
    if newlines.decode("", final=True) or unfinished:
        yield [unfinished]


def _check_long_line(start: str, length: int, place: str) -> None:
    """`json.dump` writes all its records on one line."""
    if length > limits.UNPACKED_BYTES or not _JSON_DOCUMENT.match(start):
        raise limits.item_too_long(place)


def sample_lines(head: bytes) -> list[str]:
    """For a look at the separators and the headings, so a code page need not be found."""
    text = head.decode(encodings.marked_encoding(head) or "utf-8", "replace")
    return text.removeprefix("\ufeff").splitlines()[:_SAMPLE_LINES]


def whole_records(
    batches: Iterator[list[str]], last_end: Callable[[list[str]], int]
) -> Iterator[tuple[int, list[str]]]:
    """Batches that end where a record does, each with its first line. `last_end` counts the lines up to there, or 0."""
    held: list[str] = []
    first_line = 1
    for lines in batches:
        if end := last_end(lines):
            yield first_line, held + lines[:end]
            first_line, held = first_line + len(held) + end, []
        held += lines[end:]
    yield first_line, held


def after_last_blank(lines: list[str]) -> int:
    return next((index for index in range(len(lines), 0, -1) if not lines[index - 1].strip()), 0)


class _Decoder:
    """Decodes blocks. The encoding is left open while they are ASCII, which every candidate reads alike."""

    def __init__(self, blocks: Iterator[bytes], name: str, encoding: str | None) -> None:
        self.blocks, self.name = blocks, name
        self.encoding = encodings.checked_encoding(encoding) if encoding else None
        self.line = 1  # where the next block starts; the caller keeps it up to date
        self.used = "utf-8"

    def __iter__(self) -> Iterator[str]:
        block = next(self.blocks, b"")
        marked = encodings.marked_encoding(block)
        # A byte-order mark outranks the option, which may have been meant for another file of the command.
        encoding = marked if marked in ("utf-8", "utf-16", "utf-32") else self.encoding or marked
        declared = encodings.declared_encoding(block)
        while not encoding and block and block.isascii():
            yield block.decode("ascii")
            block = next(self.blocks, b"")
        if not block:
            return
        if not encoding and declared and not encodings.looks_like_utf8(block):  # an editor may have saved it anew
            encoding = declared
        if not encoding:
            block, encoding = self._guess(block)
        self.used = encoding
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            while block:
                yield decoder.decode(block)
                block = next(self.blocks, b"")
            yield decoder.decode(b"", final=True)
        except UnicodeError as error:
            before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            raise HanlexError(
                f"{self._place(before)}: not valid {encoding}. Repair the line, or name the encoding with --encoding."
            ) from None

    def _guess(self, block: bytes) -> tuple[bytes, str]:
        while not encodings.looks_like_utf8(block):
            more = next(self.blocks, b"") if len(block) < 2 * BLOCK_BYTES else b""
            if not more:
                first = next(index for index, byte in enumerate(block) if byte > 127)
                page = guess_code_page(block, self._place(block[:first]))
                logger.warning("%s: read as %s. If that is wrong, use --encoding.", self.name, page.name)
                return block, page.codec
            block += more
        return block, "utf-8"

    def _place(self, before: bytes) -> str:
        line = self.line + before.count(b"\n")
        return f"{self.name}, line {line}"
