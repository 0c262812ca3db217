"""Several labels in one cell, or a column of 0 and 1 for each label."""

import ast
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from hanlex.data.formats.rows import Row, Table

_SEPARATORS = ("|", ";", "；", ",", "，", "、", "#")  # a comma is more often part of a name than those before it
_BRACKETED = re.compile(r"\[.*\]", re.DOTALL)
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_MARKS = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False, "": False}


def label_splitter(cells: Sequence[str]) -> Callable[[str], list[str]]:
    """One separator serves the whole column. C# has none, since a separator stands between two names."""
    found = (mark for mark in _SEPARATORS if any(len(_parts(cell, mark)) > 1 for cell in cells if not _listed(cell)))
    separator = next(found, None)
    if separator == "#" and any(cell.endswith("#") for cell in cells):
        separator = None

    def split(cell: str) -> list[str]:
        if _BRACKETED.fullmatch(cell) and (listed := _listed(cell)) is not None:
            return listed
        return _parts(cell, separator) if separator else [cell] * bool(cell)

    return split


def _parts(cell: str, separator: str) -> list[str]:
    return [name for part in cell.split(separator) if (name := part.strip())]


def _listed(cell: str) -> list[str] | None:
    """A list as JSON, Python or NumPy writes it."""
    if not _BRACKETED.fullmatch(cell):
        return None
    if "," not in _QUOTED.sub("", cell) and len(quoted := _QUOTED.findall(cell)) > 1:
        return [single or double for single, double in quoted]
    with suppress(ValueError, SyntaxError, MemoryError, RecursionError, TypeError):
        return [str(name) for name in ast.literal_eval(cell)]
    return cell[1:-1].split() if re.fullmatch(r"\[[\d\s]+\]", cell) else None


def indicator_columns(table: Table) -> list[int]:
    """Those with a heading and only 0 or 1 below it, if there are several."""
    heading, *rows = table.rows or [Row(0, [])]
    columns = [
        column
        for column, name in enumerate(heading.cells)
        if name.strip().lower() not in _MARKS
        and (cells := {"".join(row.cells[column : column + 1]).strip().lower() for row in rows}) - {""}
        and cells <= _MARKS.keys()
    ]
    return columns if len(columns) > 1 else []


def with_label_column(table: Table, columns: Sequence[int]) -> Table:
    """The indicator columns as one column of labels, with a row for each."""
    heading, *rows = table.rows
    kept = [column for column in range(len(heading.cells)) if column not in columns]
    joined = [Row(heading.line, [*(heading.cells[column] for column in kept), "labels"])]
    for row in rows:
        cells = row.cells + [""] * len(heading.cells)
        labels = [heading.cells[column] for column in columns if _MARKS[cells[column].strip().lower()]]
        joined += [Row(row.line, [*(cells[column] for column in kept), label]) for label in labels or [""]]
    return table._replace(rows=joined, has_header=True)
