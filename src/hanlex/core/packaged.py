"""The word lists and tables that ship with hanlex, each beside the module that reads it."""

from pathlib import Path
from typing import Any

import yaml


def packaged_text(module_file: str, name: str) -> str:
    """The file `name` in the folder of the module whose `__file__` is given."""
    return (Path(module_file).parent / name).read_text(encoding="utf-8")


def packaged_table(module_file: str, name: str) -> Any:
    """The same for YAML. Every scalar is a string, even 1 and no."""
    return yaml.load(packaged_text(module_file, name), yaml.BaseLoader)
