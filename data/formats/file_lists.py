"""A source that stands for several files."""

import glob
import os
from collections.abc import Callable, Sequence
from functools import wraps
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from hanlex.data.formats.archives import NOTES
from hanlex.data.formats.data_frames import column_values, frame_records, is_column
from hanlex.data.formats.folders import visible_files
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.formats.source import is_file

Record = TypeVar("Record")


class FileList(str):
    """Paths that were given as a list. It reads as they would be typed, but a path may hold a comma."""

    paths: Sequence[Path] = ()


def as_source(given: Any) -> Any:
    """A data frame as records, and a list of paths as one source. Texts stay records, unless each names a file."""
    if (records := frame_records(given)) is not None:
        return records
    if is_column(given):
        return ["" if value is None else value for value in column_values(given)]
    if not (isinstance(given, list | tuple) and given and all(map(_is_path, given))):
        return given
    if len(given) == 1:
        return os.fspath(given[0])
    source = FileList(",".join(map(os.fspath, given)))
    source.paths = [path for part in given for path in listed_files(part) or [Path(part)]]
    return source


def _is_path(value: object) -> bool:
    return isinstance(value, os.PathLike) or (isinstance(value, str) and os.path.isfile(value))  # noqa: PTH113


def listed_files(source: Source) -> list[Path]:
    """Those that a name joins with commas, or matches with *. Empty for one file, even with these in its name."""
    if isinstance(source, FileList):
        return list(source.paths)
    if not isinstance(source, str | os.PathLike) or Path(source).exists():
        return []
    parts = os.fspath(source).split(",")
    paths = [Path(path) for part in parts for path in _matches(part) or [part]]
    is_list = paths != [Path(source)] and any(path.exists() or is_file(path) for path in paths)
    return paths if is_list else []


def _matches(pattern: str) -> list[str]:
    return sorted(glob.glob(pattern, recursive=True)) if not Path(pattern).exists() else []  # noqa: PTH207


def of_each_file(read: Callable[[Any, ReadOptions], list[Record]]) -> Callable[[Source, ReadOptions], list[Record]]:
    """Lets a reader of one file take several."""

    @wraps(read)
    def read_all(source: Source, options: ReadOptions) -> list[Record]:
        first, *others = (read(part, options) for part in parts_of(source))
        return list(chain(first, *others)) if others else first

    return read_all


def parts_of(source: Source) -> Sequence[Any]:
    """The files that it lists, or else itself."""
    listed: Sequence[Any] = listed_files(source)
    return listed or [source]


def data_files(folder: Path) -> list[Path]:
    """Without hidden files, and without the notes that come with a data set."""
    return [path for path in visible_files(folder) if not path.name.upper().startswith(NOTES)]


def short_name(path: Path) -> str:
    return path.name.partition(".")[0]
