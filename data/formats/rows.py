"""A table's row, and the account of rows that could not be used."""

import logging
from collections import defaultdict
from typing import NamedTuple

from hanlex.core.errors import HanlexError

logger = logging.getLogger(__name__)

Cell = str | float | bool | None  # as written to a sheet

_EXAMPLES = 3
_EXAMPLE_CHARACTERS = 60


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    name: str
    rows: list[Row]
    # A comma can be text as well as a separator, so a row with too many cells may have been cut wrongly.
    cut_at_punctuation: bool = False
    has_header: bool = False  # known for certain, as when the keys of JSON objects made the first row


class Skipped:
    """Counts what was left out, by reason, and keeps a few examples of each."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = defaultdict(int)
        self._examples: dict[str, list[str]] = defaultdict(list)

    def add(self, reason: str, text: str, line: int | None = None) -> None:
        self.counts[reason] += 1
        if self.counts[reason] <= _EXAMPLES:
            shown = repr(text[:_EXAMPLE_CHARACTERS]) + ("..." if len(text) > _EXAMPLE_CHARACTERS else "")
            self._examples[reason].append(shown if line is None else f"line {line}: {shown}")

    def refuse(self, name: str) -> None:
        """Where nothing may be left out."""
        for reason, examples in self._examples.items():
            raise HanlexError(f"{name}, {examples[0]} is {reason}. Repair it, or name the format with --input-format.")

    def report(self, name: str, unit: str = "row") -> None:
        for reason, count in self.counts.items():
            units = unit if count == 1 else f"{unit}s"
            examples = "; ".join(self._examples[reason])
            logger.warning("%s: skipped %s %s with %s (%s)", name, f"{count:,}", units, reason, examples)
