"""Results on standard output."""

import json
import unicodedata
from collections.abc import Iterator, Sequence


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False))


def print_table(rows: Sequence[Sequence[object]]) -> None:
    for line in table_rows(rows):
        print(line)


def table_rows(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    """In columns that line up in a terminal, where Hangul and Han characters are two cells wide."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(padded).rstrip()


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)
