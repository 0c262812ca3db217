"""What the ways of writing one term have in common."""

import re

from hanlex.text.index_terms import folded

_SEPARATORS = re.compile(r"[\s.·•‧・-]+")


def term_key(term: str) -> str:
    """Case, spaces, hyphens, dots and the Chinese script make no difference."""
    return _SEPARATORS.sub("", folded(term))
