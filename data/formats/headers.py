"""Finding a table's header row by the headings that its fields may have."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from hanlex.data.formats.rows import Row

HEADER_ROWS = 5  # how far down a header is usually looked for


class Header(NamedTuple):
    position: int  # among the rows
    cells: list[str]
    columns: dict[str, int]  # of the fields that it names

    def rows_below(self, rows: Sequence[Row]) -> list[Row]:
        """Without the repeats of the header that joining files leaves."""
        return [row for row in rows[self.position + 1 :] if row.cells != self.cells]


def plain_heading(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold())


def find_header(
    rows: Sequence[Row],
    fields: Mapping[str, Sequence[str]],
    is_enough: Callable[[Header], bool] | None = None,
    depth: int = HEADER_ROWS,
) -> Header | None:
    """The first row that names enough of the fields: by default all. Of a field's headings, the first listed wins."""
    for position, row in enumerate(rows[:depth]):
        headings = [plain_heading(cell) for cell in row.cells]
        columns = {}
        for field, names in fields.items():
            if present := [name for name in map(plain_heading, names) if name in headings]:
                columns[field] = headings.index(present[0])
        header = Header(position, row.cells, columns)
        if is_enough(header) if is_enough else len(columns) == len(fields):
            return header
    return None
