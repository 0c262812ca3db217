"""A folder of text files."""

import os
from collections.abc import Iterator
from pathlib import Path

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import Tables, read_whole
from hanlex.data.formats.rows import Skipped

_NOT_TEXT = frozenset(
    ".bmp .db .doc .docx .gif .hwp .hwpx .jpeg .jpg .mp3 .mp4 .pdf .png .ppt .pptx .xls .xlsx .zip".split()  # noqa: SIM905
)


def is_folder(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and Path(source).is_dir()


def visible_files(folder: Path) -> list[Path]:
    """At any depth, without hidden files and those that macOS adds to an archive."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file() and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    )


def read_folder(folder: Path, encoding: str | None) -> Iterator[tuple[str, str]]:
    """Each file's path within the folder, and its text. Hidden files are passed over."""
    skipped = Skipped()
    for name in sorted(path.relative_to(folder).as_posix() for path in visible_files(folder)):
        path = folder / name
        content = None if path.suffix.lower() in _NOT_TEXT else read_whole(path, encoding)
        if content is None or isinstance(content, Tables):
            skipped.add("a format that is not plain text", name)
        elif len(text := "\n".join(content).strip()) > limits.ITEM_CHARACTERS:
            raise HanlexError(f"{path}: longer than the limit of {limits.ITEM_CHARACTERS:,} characters. Split it.")
        else:
            yield name, text
    skipped.report(str(folder), "file")
