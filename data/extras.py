"""Importing what an extra installs."""

import importlib
import warnings
from typing import Any

from hanlex.data.errors import HanlexError


def import_extra(module: str, extra: str, purpose: str) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the libraries' own use of deprecated things
            return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise HanlexError(
            f"{purpose}. Install it with `pip install {package}`, or with hanlex's extra named {extra}."
        ) from None
