"""A source that stands for several files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hanlex.data.formats.folders import visible_files
from hanlex.data.formats.reading import Source

_NOTES = ("README", "LICENSE", "LICENCE")


def listed_files(source: Source) -> list[Path]:
    """Those that a name joins with commas. Empty for anything else, such as one file with a comma in its name."""
    if not isinstance(source, str | os.PathLike) or Path(source).exists():
        return []
    paths = [Path(part) for part in os.fspath(source).split(",")]
    return paths if len(paths) > 1 and any(map(Path.exists, paths)) else []


def parts_of(source: Source) -> Sequence[Any]:
    """The files that it lists, or else itself."""
    listed: Sequence[Any] = listed_files(source)
    return listed or [source]


def data_files(folder: Path) -> list[Path]:
    """Without hidden files, and without the notes that come with a data set."""
    return [path for path in visible_files(folder) if not path.name.upper().startswith(_NOTES)]


def short_name(path: Path) -> str:
    return path.name.partition(".")[0]
