"""YAML files of rules and word lists: those that ship with hanlex, and a user's own in their place."""

import re
from pathlib import Path
from typing import Any

import yaml

from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import Tables, read_whole


def rule_folder(module_file: str) -> Path:
    """Where the rule files lie that ship with the module whose `__file__` is given."""
    return Path(module_file).with_name("rule_files")


def packaged_names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.yaml"))


def read_rule_file(folder: Path, name: str) -> dict[str, Any]:
    """`name` is a path, or that of a packaged file in `folder`. Every scalar is a string."""
    packaged = packaged_names(folder)
    if name.isalpha() and name not in packaged and not Path(name).exists():
        raise HanlexError(f"{name}: no such rule file. Give a path, or one of {', '.join(packaged)}.")
    rules = read_yaml(str(folder / f"{name}.yaml") if name in packaged else name)
    if not isinstance(rules, dict):
        raise HanlexError(f"{name}: not a rule file. Start from a copy of one in {folder}.")
    return rules


def read_yaml(name: str, encoding: str | None = None) -> object:
    """A user's YAML file. Every scalar is a string."""
    content = read_whole(name, encoding)
    text = "" if isinstance(content, Tables) else "\n".join(content)
    try:
        # An alias may stand for a tree of any size.
        if any(isinstance(token, yaml.AliasToken) for token in yaml.scan(text, yaml.BaseLoader)):
            raise HanlexError(f"{name}: uses a YAML alias. Put a value that starts with * in quotes.")
        return yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{name}, line {mark.line + 1}" if mark else name
        raise HanlexError(f"{place}: not valid YAML ({getattr(error, 'problem', 'nested too deeply')}).") from None


def checked_pattern(pattern: str, name: str) -> str:
    try:
        return re.compile(pattern).pattern
    except (re.error, OverflowError, RecursionError) as error:
        raise HanlexError(f"{name}: {pattern[:80]!r} is no regular expression ({error}).") from None
