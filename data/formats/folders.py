"""A folder of documents, or an archive of them."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats import recognition
from hanlex.data.formats.archives import is_hidden
from hanlex.data.formats.code_pages import UnclearEncodingError, guess_code_page
from hanlex.data.formats.encodings import looks_like_utf8, marked_encoding
from hanlex.data.formats.json_rows import json_records
from hanlex.data.formats.prose import read_paragraphs
from hanlex.data.formats.reading import Tables, read_whole
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.source import archive_at, read_blocks

_NOT_TEXT = frozenset(".bmp .db .doc .gif .hwp .jpeg .jpg .mp3 .mp4 .png .ppt .pptx .xls .xlsx".split())  # noqa: SIM905
_HTML = re.compile(r"\.x?html?(\.gz)?$", re.IGNORECASE)
_NEIGHBOURS = 200


def is_folder(source: object) -> bool:
    """An archive of several files counts as one."""
    if not isinstance(source, str | os.PathLike):
        return False
    return Path(source).is_dir() or bool((archive := archive_at(source)) and len(archive.data_files) > 1)


def visible_files(folder: Path) -> list[Path]:
    """At any depth."""
    if archive := archive_at(folder):
        return [folder / name for name in archive.files]
    return sorted(
        path for path in folder.rglob("*") if path.is_file() and not is_hidden(path.relative_to(folder).parts)
    )


def read_folder(folder: Path, encoding: str | None) -> Iterator[tuple[str, str]]:
    """Each file's path within the folder, and its text. A file of TREC documents gives each by its own id.

    A file that cannot be read is skipped and reported, unless none can.
    """
    paths = sorted(visible_files(folder), key=lambda path: path.as_posix())
    skipped, errors, is_empty = Skipped(), [], True
    shared: list[str | None] = []  # the neighbours' code page, once it is needed
    for path in paths:
        name = path.relative_to(folder).as_posix()
        try:
            try:
                texts = _texts(path, name, encoding)
            except UnclearEncodingError:
                shared = shared or [_usual_code_page(paths)]
                texts = _texts(path, name, shared[0])
        except HanlexError as error:
            errors.append(error)
            skipped.add(_reason(error, path), name)
            continue
        if texts is None:
            skipped.add("a format that is not read", name)
        for key, text in texts or ():
            if len(text) > limits.ITEM_CHARACTERS:
                raise HanlexError(f"{path}: longer than the limit of {limits.ITEM_CHARACTERS:,} characters. Split it.")
            is_empty = False
            yield key, text
    if errors and is_empty:
        raise errors[0]
    skipped.report(str(folder), "file")


def _texts(path: Path, name: str, encoding: str | None) -> list[tuple[str, str]] | None:
    if path.suffix.lower() in _NOT_TEXT:
        return None
    if _HTML.search(name):  # a fragment too, which its content alone would not show
        return [(name, "\n".join(read_paragraphs(recognition.HTML, b"".join(read_blocks(path)), str(path), encoding)))]
    try:
        content = read_whole(path, encoding, ["prose"])
    except recognition.OtherFormatError as error:
        if error.kind is not recognition.TREC_DOCUMENTS:
            return None
        entries = json_records(list(map(str, read_whole(path, encoding, ["documents"]))), str(path))
        return [(entry["id"], f"{entry['title']}\n{entry['text']}".strip()) for _, entry in entries]
    return None if isinstance(content, Tables) else [(name, "\n".join(content).strip())]


def _reason(error: HanlexError, path: Path) -> str:
    cause = re.sub(r"^(, line \d+)?: ", "", str(error).removeprefix(str(path)))
    return f"this fault: {cause.rstrip('.')}"


def _usual_code_page(paths: list[Path]) -> str | None:
    """Of the files that are long enough to tell, or else of all of them together."""
    samples, votes = [], Counter[str]()
    for path in paths:
        with suppress(HanlexError):
            head = next(read_blocks(path), b"")
            is_unicode = head.isascii() or marked_encoding(head) or looks_like_utf8(head)
            if not (is_unicode or b"\0" in head or recognition.recognise(head)):
                samples.append(head[:4096].rpartition(b"\n")[0] if len(head) > 4096 else head)
                votes[guess_code_page(head, "").codec] += 1
        if len(samples) == _NEIGHBOURS:
            break
    if not votes:
        with suppress(HanlexError):
            return guess_code_page(b"\n".join(samples), "").codec
    return next(iter(votes)) if len(votes) == 1 else None
