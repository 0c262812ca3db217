"""One spelling for a label or a term that a file writes in several ways."""

import logging
from collections import Counter
from collections.abc import Iterable

from hanlex.text.unicode import comparable

logger = logging.getLogger(__name__)

_EXAMPLES = 3


class Spellings(dict[str, str]):
    """From each name to the commonest of those that differ from it only in case, width or a final stop."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        super().__init__()
        self._chosen: dict[str, str] = {}
        self.learn(names)

    def learn(self, names: Iterable[str]) -> None:
        """What earlier names decided stays."""
        for name, _ in Counter(names).most_common():
            self[name] = self._chosen.setdefault(plain_name(name), name)

    def report(self, source: str) -> None:
        if changed := [f"{name!r} as {chosen!r}" for name, chosen in self.items() if name != chosen]:
            more = f", and {len(changed) - _EXAMPLES:,} more alike" if len(changed) > _EXAMPLES else ""
            logger.warning("%s: read %s%s.", source, ", ".join(changed[:_EXAMPLES]), more)


def plain_name(name: str) -> str:
    plain = comparable(name)
    return plain[:-1] if plain.endswith(".") and plain[-2:-1].isalpha() else plain
