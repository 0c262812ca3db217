"""The folder in which a user's ready models are kept."""

import os
import sys
from pathlib import Path

from hanlex.models.bundle import MANIFEST

HOME_VARIABLE = "HANLEX_HOME"


def home_folder() -> Path:
    """$HANLEX_HOME, or a folder in the user's cache."""
    if chosen := os.environ.get(HOME_VARIABLE):
        return Path(chosen).expanduser().absolute()
    cache = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(cache or Path.home() / ".cache") / "hanlex"


def model_folder(name: str) -> Path:
    return home_folder() / "models" / name


def is_built(name: str) -> bool:
    return (model_folder(name) / MANIFEST).is_file()
