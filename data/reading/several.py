"""A source that stands for several files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hanlex.data.reading.formats import Source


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
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return [
        path
        for path in paths
        if not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
        and not path.name.upper().startswith(("README", "LICENSE", "LICENCE"))
    ]


def short_name(path: Path) -> str:
    return path.name.partition(".")[0]
