"""YAML files of rules and word lists: those that ship with hanlex, and a user's own in their place."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml

from hanlex.data.errors import HanlexError
from hanlex.data.reading.formats import Tables, read_whole

_RULES = files("hanlex.data") / "rules"


def packaged_text(path: str) -> str:
    """Of a file under `data/`."""
    return files("hanlex.data").joinpath(path).read_text(encoding="utf-8")


def packaged_table(path: str) -> Any:
    """Every scalar is a string, even 1 and no."""
    return yaml.load(packaged_text(path), yaml.BaseLoader)


def packaged_names(folder: str) -> list[str]:
    return sorted(path.name.removesuffix(".yaml") for path in (_RULES / folder).iterdir())


def read_rule_file(folder: str, name: str, encoding: str | None = None) -> dict[str, Any]:
    """`name` is a path, or that of a file in `data/rules/FOLDER`. Every scalar is a string."""
    if name in packaged_names(folder):
        text = packaged_text(f"rules/{folder}/{name}.yaml")
    elif name.isalpha() and not Path(name).exists():
        raise HanlexError(f"{name}: no such rule file. Give a path, or one of {', '.join(packaged_names(folder))}.")
    else:
        content = read_whole(name, encoding)
        text = "" if isinstance(content, Tables) else "\n".join(content)
    try:
        # An alias may stand for a tree of any size.
        if any(isinstance(token, yaml.AliasToken) for token in yaml.scan(text, yaml.BaseLoader)):
            raise HanlexError(f"{name}: uses a YAML alias. Put a value that starts with * in quotes.")
        rules = yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{name}, line {mark.line + 1}" if mark else name
        raise HanlexError(f"{place}: not valid YAML ({getattr(error, 'problem', 'nested too deeply')}).") from None
    if not isinstance(rules, dict):
        raise HanlexError(f"{name}: not a rule file. Start from a copy of one in {_RULES / folder}.")
    return rules


def checked_pattern(pattern: str, name: str) -> str:
    try:
        return re.compile(pattern).pattern
    except (re.error, OverflowError, RecursionError) as error:
        raise HanlexError(f"{name}: {pattern[:80]!r} is no regular expression ({error}).") from None
