"""The class of a word, whatever the tag set."""

import re
from functools import cache, lru_cache
from importlib.resources import files

import yaml


@lru_cache(maxsize=4096)
def word_class(tag: str) -> str:
    """A key of `word_classes.yaml`, or "" for any other."""
    first = tag.partition("+")[0]
    return next((name for name, pattern in _patterns().items() if re.fullmatch(pattern, first)), "")


@cache
def _patterns() -> dict[str, str]:
    return yaml.safe_load((files("hanlex.data.sequence") / "word_classes.yaml").read_bytes())
