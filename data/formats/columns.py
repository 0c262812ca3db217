"""Finding a task's fields among the columns of a table."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.headers import find_header, plain_heading
from hanlex.data.formats.id_columns import ID_HEADINGS, are_addresses
from hanlex.data.formats.reading import ReadOptions, Source, Tables, read_tables
from hanlex.data.formats.rows import Row, Skipped, Table
from hanlex.text.unicode import usual_spelling

logger = logging.getLogger(__name__)

_HEADER_ROWS = 20  # how far down a header is looked for
_SAMPLE_ROWS = 200
_NUMBER = re.compile(r"[-+\d.,:/% ]*")

# Given the chosen cells of the first row and of the rows below it: is the first a header?
HeaderTest = Callable[[list[str], list[list[str]]], bool]
# Given the first rows: the column of each field.
ColumnGuess = Callable[[Sequence[Row]], list[int]]


class Layout(NamedTuple):
    columns: list[int]
    header: int | None  # an index into the rows


def read_fields(
    source: Source,
    fields: Mapping[str, Sequence[str]],
    options: ReadOptions,
    is_header: HeaderTest,
    spelling: Callable[[str], str] = usual_spelling,
    guess: ColumnGuess | None = None,
) -> list[Row]:
    """The usable rows, each with one cell for each field. `fields` gives the headings a field may have."""
    parts = iter([read_tables(source, options.encoding)])
    return list(chain.from_iterable(stream_fields(parts, fields, options, is_header, spelling, guess)))


def stream_fields(
    parts: Iterator[Tables],
    fields: Mapping[str, Sequence[str]],
    options: ReadOptions,
    is_header: HeaderTest,
    spelling: Callable[[str], str] = usual_spelling,
    guess: ColumnGuess | None = None,
    required: int | None = None,
) -> Iterator[list[Row]]:
    """The same for a table in parts, of which the first decides the columns. Fields after `required` may be empty."""
    tables = [_cleaned(table, spelling) for table in next(parts)]
    table, layout = _choose(tables, fields, options, is_header, guess)
    if len(tables) > 1:
        logger.warning("%s: reading only this one of %d sheets", table.name, len(tables))
    skipped = Skipped()
    start, header = 0, None
    if layout.header is not None:
        start, header = layout.header + 1, table.rows[layout.header].cells
        for row in table.rows[: layout.header]:
            skipped.add("a place above the header", " ".join(row.cells), row.line)
    width, is_empty = len(header) if header else _usual_width(table.rows), True

    later = (_cleaned(part, spelling).rows[part.has_header :] for (part,) in parts)
    for part_rows in chain([table.rows[start:]], later):
        rows: list[Row] = []
        for row in part_rows:
            cells = _pick(row, layout.columns)
            if row.cells == header:  # repeated where files were joined
                continue
            if not all(cells[:required]):
                skipped.add(f"no {list(fields)[cells.index('')]}", " ".join(row.cells), row.line)
            elif table.cut_at_punctuation and len(row.cells) > width:
                skipped.add("too many cells; quote a cell that holds the separator", " ".join(row.cells), row.line)
            elif max(map(len, cells)) > limits.ITEM_CHARACTERS:
                raise limits.item_too_long(f"{table.name}, line {row.line}")
            elif not rows or rows[-1] != (row.line, cells):  # a list in a column that is not read repeats the row
                rows.append(Row(row.line, cells))
        is_empty &= not rows
        yield rows
    skipped.report(table.name)
    if is_empty:
        raise _no_rows(table, fields)


def has_fields(tables: Sequence[Table], fields: Mapping[str, Sequence[str]]) -> bool:
    return any(_find_header(table, list(fields.values())) for table in tables)


def named_columns(table: Table, fields: Mapping[str, Sequence[str]]) -> tuple[dict[str, int], list[Row]]:
    """Where only the first field must have a heading: the columns found and the rows below. Else none, and all rows."""
    first = next(iter(fields))
    header = find_header(table.rows, fields, lambda header: first in header.columns, _HEADER_ROWS)
    return (header.columns, header.rows_below(table.rows)) if header else ({}, table.rows)


def _choose(
    tables: list[Table],
    fields: Mapping[str, Sequence[str]],
    options: ReadOptions,
    is_header: HeaderTest,
    guess: ColumnGuess | None,
) -> tuple[Table, Layout]:
    """By the columns asked for, else by the fields' own headings, else by the guess or by position."""
    wanted = [name.strip() for name in (options.columns or options.columns_if_present or "").split(",")]
    if options.columns and len(wanted) != len(fields):
        raise HanlexError(f"--columns {options.columns}: name {len(fields)} columns: {', '.join(fields)}.")
    by_number = all(name.isdecimal() and int(name) > 0 for name in wanted)
    if not by_number:
        asked = [[[name] for name in wanted]] if any(wanted) else []
        for headings in asked + ([] if options.columns else [list(fields.values())]):
            for table in tables:
                if layout := _find_header(table, headings):
                    return table, layout
    table = max(tables, key=lambda table: sum(len(row.cells) >= len(fields) for row in table.rows))
    full = [index for index, row in enumerate(table.rows[:_SAMPLE_ROWS]) if sum(map(bool, row.cells)) >= len(fields)]
    if not full:
        raise _no_rows(table, fields)
    if options.columns and not by_number:
        first = table.rows[full[0]]
        raise HanlexError(
            f"{table.name}, line {first.line}: no columns named {options.columns}; this row has "
            f"{', '.join(cell[:30] for cell in first.cells[:12])}. Give --columns as these names, or as numbers."
        )

    sample = [table.rows[index] for index in full]
    textual = _textual_columns(sample[1:] or sample)
    if len(described := [column for column in textual if not _is_bookkeeping(sample, column)]) >= len(fields):
        textual = described
    columns = [int(name) - 1 for name in wanted] if by_number else guess(sample) if guess else textual[: len(fields)]
    if len(columns) < len(fields):
        raise _no_rows(table, fields)
    if not by_number and (len(sample[0].cells) if guess else len(textual)) > len(fields):
        names = _pick(table.rows[0], columns) if table.has_header else [str(column + 1) for column in columns]
        logger.warning("%s: reading columns %s. Choose others with --columns.", table.name, ",".join(names))
    if named := _find_header(table, list(fields.values())):
        return table, Layout(columns, named.header)
    if table.has_header:
        return table, Layout(columns, 0)
    first_cells, *below = (_pick(row, columns) for row in sample)
    if is_header(first_cells, below):
        logger.warning("%s, line %d: taking %s for a header", table.name, sample[0].line, first_cells)
        return table, Layout(columns, full[0])
    return table, Layout(columns, None)


def _is_bookkeeping(sample: Sequence[Row], column: int) -> bool:
    heading, *cells = (_pick(row, [column])[0] for row in sample)
    return plain_heading(heading) in ID_HEADINGS or are_addresses(cells)


def _find_header(table: Table, headings: Sequence[Sequence[str]]) -> Layout | None:
    header = find_header(table.rows, {str(number): names for number, names in enumerate(headings)}, depth=_HEADER_ROWS)
    return Layout(list(header.columns.values()), header.position) if header else None


def _cleaned(table: Table, spelling: Callable[[str], str]) -> Table:
    """In the usual spelling, trimmed, and without blank rows or empty cells at a row's end."""
    rows = []
    for row in table.rows:
        cells = [spelling(cell).strip() for cell in row.cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(row.line, cells))
    return table._replace(rows=rows)


def _pick(row: Row, columns: list[int]) -> list[str]:
    return [row.cells[column] if column < len(row.cells) else "" for column in columns]


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _textual_columns(rows: list[Row]) -> list[int]:
    """Those that are not mostly empty, row numbers, counts or dates."""
    texts = Counter(column for row in rows for column, cell in enumerate(row.cells) if not _NUMBER.fullmatch(cell))
    return sorted(column for column, count in texts.items() if 2 * count >= len(rows))


def _no_rows(table: Table, fields: Mapping[str, Sequence[str]]) -> HanlexError:
    place = f"{table.name}, line {table.rows[0].line}" if table.rows else table.name
    return HanlexError(
        f"{place}: no usable rows. Each needs {len(fields)} columns ({', '.join(fields)}), "
        "separated by tabs, commas or semicolons."
    )
