"""The folder in which a user's ready models are kept."""

import os
import sys
from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.data.public import recipes
from hanlex.models.bundle import MANIFEST, is_bundle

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


class NotBuiltError(HanlexError):
    def __init__(self, name: str) -> None:
        super().__init__(f"The ready model {name} is not built yet. Build it with: hanlex models get {name}")
        self.name = name


def ready_or_path(model: str) -> Path:
    """A path wins over a name, but a folder of other things does not hide the ready model that it is named as."""
    path = Path(model)
    if model not in recipes.READY_MODELS or path.is_file() or is_bundle(path) or any(path.glob("*.ckpt")):
        return path
    if not is_built(model):
        raise NotBuiltError(model)
    return model_folder(model)
