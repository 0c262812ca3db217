"""Using what an extra installs."""

import importlib
import warnings
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError


def import_extra(module: str, extra: str, purpose: str, package: str | None = None) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the libraries' own use of deprecated things
            return importlib.import_module(module)
    except ImportError:
        raise _missing(package or module.partition(".")[0], extra, purpose) from None


@cache
def is_installed(package: str) -> bool:
    return any(metadata.distributions(name=package))


def package_file(package: str, path: str) -> Path | None:
    """A package's data, without importing it."""
    located = Path(str(metadata.distribution(package).locate_file(path))) if is_installed(package) else None
    return located if located and located.exists() else None


def extra_file(package: str, path: str, extra: str, purpose: str) -> Path:
    if located := package_file(package, path):
        return located
    raise _missing(package, extra, purpose)


def _missing(package: str, extra: str, purpose: str) -> HanlexError:
    return HanlexError(f"{purpose}. Install it with `pip install {package}`, or with hanlex's extra named {extra}.")


def require_torch(purpose: str) -> None:
    """An install for serving has none."""
    if not is_installed("torch"):
        raise HanlexError(
            f"{purpose} needs torch, which is not installed. Install hanlex with all its dependencies, or use a bundle "
            "that runs without torch, with no --set or --device."
        )
