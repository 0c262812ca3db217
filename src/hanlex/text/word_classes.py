"""The class of a word, whatever the tag set."""

import re
from functools import cache, lru_cache

from hanlex.core.packaged import packaged_table


@lru_cache(maxsize=4096)
def word_class(tag: str) -> str:
    """A key of `word_classes.yaml`, or "" for any other."""
    first = tag.partition("+")[0]
    return next((name for name, pattern in _patterns().items() if re.fullmatch(pattern, first)), "")


@cache
def _patterns() -> dict[str, str]:
    return packaged_table(__file__, "word_classes.yaml")
