"""Finding a resource whose licence keeps it out of the package."""

import os
from pathlib import Path

from hanlex.core.errors import HanlexError

AUTO, NONE = "auto", "none"


def data_folder() -> Path:
    return Path(os.environ.get("HANLEX_DATA") or "datasets")


def find_resource(setting: str, name: str) -> Path | None:
    """`setting` is a path, "none", or "auto" for the data set `name` if it is there."""
    if setting in (AUTO, NONE):
        return data_folder() / name if setting == AUTO and (data_folder() / name).is_dir() else None
    if not Path(setting).exists():
        raise HanlexError(f"{setting}: no such file or folder. Check the path, or give {NONE}.")
    return Path(setting)


def file_in(folder: Path, *patterns: str) -> Path | None:
    """The first that matches a pattern, packed or not."""
    matches = (sorted(folder.glob(pattern + packed)) for pattern in patterns for packed in ("", ".gz"))
    return next((paths[0] for paths in matches if paths), None)
