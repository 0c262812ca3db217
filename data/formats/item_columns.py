"""Which columns of a table hold the items to predict, where the user's headings may be any words."""

import logging
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.delimited import cut_lines, delimiter_of
from hanlex.data.formats.headers import Header, find_header, plain_heading
from hanlex.data.formats.id_columns import ID_HEADINGS, are_ids, is_id, refuse_ids
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.rows import Row, Table
from hanlex.text.unicode import main_script

logger = logging.getLogger(__name__)

_HEADER_ROWS = 20
_SAMPLE_ROWS = 200
_SHARE_OF_FULL_ROWS = 0.8
_LONGEST_HEADING, _MOST_HEADING_WORDS = 40, 5
_SENTENCE_END = re.compile(r"\w{4}[.!?]$|[。！？]$|[다요][.!?]$")  # "No." is a heading
# Enough to tell that a row is a header, though not which of its columns to read.
_USUAL_HEADINGS = frozenset(
    (
        *ID_HEADINGS,
        *("no", "code", "name", "names", "word", "term", "title", "text", "label", "note", "notes", "date", "city"),
        *("country", "english", "korean", "chinese", "origin", "language", "source", "target"),
        *(
            "번호",
            "이름",
            "성명",
            "영문",
            "영문명",
            "영어",
            "한글",
            "원어",
            "비고",
            "编号",
            "序号",
            "姓名",
            "名称",
            "英文",
            "中文",
        ),
    )
)


class Wanted(NamedTuple):
    """A task's fields, each with the headings that it may have."""

    fields: Mapping[str, Sequence[str]]
    required: int = 1  # the first so many must be there
    nameable: int = 1  # and `--columns` gives the first so many


class ItemColumns(NamedTuple):
    table: Table
    columns: dict[str, int]  # by field
    header: Header | None
    is_named: bool  # whether a heading chose the columns, so that the header is certain

    def rows(self) -> list[Row]:
        return self.header.rows_below(self.table.rows) if self.header else self.table.rows


def find_item_columns(tables: Sequence[Table], wanted: Wanted, options: ReadOptions, is_workbook: bool) -> ItemColumns:
    """As `--columns` says, or by the headings. Failing both, a workbook's first column, or a file's only one."""
    if options.columns:
        return _asked_for(tables, wanted, [name.strip() for name in options.columns.split(",")])
    table, first_field = tables[0], next(iter(wanted.fields))
    trained = [name.strip() for name in (options.columns_if_present or "").split(",") if not name.isdecimal()]
    fields = _without_headings(wanted, trained)
    fields[first_field] = [*filter(None, trained[:1]), *fields[first_field]]
    if header := _header_with(table, fields, wanted.required):
        chosen = ItemColumns(table, header.columns, header, is_named=True)
    elif wanted.required == 1 and (is_workbook or _width(table) <= 1):
        chosen = _by_position(table, wanted, {first_field: _first_used_column(table)})
    else:
        needed = " and ".join(names[0] for names in list(wanted.fields.values())[: wanted.required])
        raise HanlexError(
            f"{table.name}: looks like a table with the columns {_first_cells(table)}, and none is named {needed}. "
            f"Choose with --columns, by heading or by number."
            + ("" if is_workbook or wanted.required > 1 else " If it is lines of text, add --input-format text.")
        )
    _check_and_tell(chosen, first_field, len(tables))
    return chosen


def looks_like_table(lines: Sequence[str]) -> bool:
    """Whether the lines are cut into equally many cells, under a row of headings or beside a column of ids."""
    lines = list(lines[:_SAMPLE_ROWS])
    delimiter = delimiter_of(lines)
    if delimiter == " " or not (table := _sample_table(lines, delimiter)):
        return False
    position = _first_full_row(table)
    rows = [row.cells for row in table.rows[position:] if any(row.cells)]
    width = len(rows[0]) if rows else 0
    if len(rows) < 2 or width < 2 or sum(len(cells) == width for cells in rows) < _SHARE_OF_FULL_ROWS * len(rows):
        return False
    if not _USUAL_HEADINGS.isdisjoint(map(plain_heading, rows[0])) and _may_be_headings(rows[0]):
        return True
    if delimiter != "\t" and f"{delimiter} " in lines[table.rows[position].line - 1]:
        return False  # as in prose, and in "Smith, John"
    if delimiter == "\t":
        # An id and a tab before each line is how queries and numbered sentences are written, and those are lines.
        return _may_be_headings(rows[0]) and not (width == 2 and re.search(r"\d", rows[0][0]))
    columns = list(zip(*rows, strict=False))
    has_codes = any(all(is_id(cell) and not cell.isdecimal() for cell in column) for column in columns)
    is_numbered = all(cell == str(number) for number, cell in enumerate(columns[0], 1))
    return has_codes or is_numbered or _may_be_headings(rows[0])


def _column_name(chosen: ItemColumns, column: int) -> str:
    heading = "".join(chosen.header.cells[column : column + 1]).strip() if chosen.header else ""
    return f"column {column + 1} ({heading})" if heading else f"column {column + 1}"


def _asked_for(tables: Sequence[Table], wanted: Wanted, names: list[str]) -> ItemColumns:
    """Names beyond the task's fields are those of the answers, as in training, and are not read."""
    field_names = list(wanted.fields)
    if len(names) < wanted.required:
        raise HanlexError(f"--columns {','.join(names)}: name {' and '.join(field_names[: wanted.required])}.")
    asked = dict(zip(field_names[: wanted.nameable], names, strict=False))
    width = _width(tables[0])
    # A number beyond the last column may be a heading, such as a year.
    if all(name.isdecimal() and 1 <= int(name) <= max(width, 1) for name in asked.values()):
        return _by_position(tables[0], wanted, {field: int(name) - 1 for field, name in asked.items()})
    fields = _without_headings(wanted, names) | {field: [name] for field, name in asked.items()}
    for table in tables:
        if header := _header_with(table, fields, len(asked)):
            return ItemColumns(table, header.columns, header, is_named=True)
    raise HanlexError(
        f"{tables[0].name}: no column named {' and '.join(asked.values())} among {_first_cells(tables[0])}. "
        "Give --columns as a heading or a number."
    )


def _without_headings(wanted: Wanted, taken: Sequence[str]) -> dict[str, Sequence[str]]:
    """A column that the user has named for the item or its answer is no optional field, whatever it is called."""
    plain = set(map(plain_heading, taken))
    return {
        field: headings
        if position < wanted.required
        else [name for name in headings if plain_heading(name) not in plain]
        for position, (field, headings) in enumerate(wanted.fields.items())
    }


def _header_with(table: Table, fields: Mapping[str, Sequence[str]], required: int) -> Header | None:
    needed = set(list(fields)[:required])
    return find_header(table.rows, fields, lambda header: needed <= header.columns.keys(), _HEADER_ROWS)


def _by_position(table: Table, wanted: Wanted, columns: dict[str, int]) -> ItemColumns:
    position = _first_full_row(table)
    if not _is_header(table.rows[position : position + _SAMPLE_ROWS], wanted):
        return ItemColumns(table, columns, None, is_named=False)
    optional = {field: names for field, names in list(wanted.fields.items())[wanted.required :] if field not in columns}
    named = find_header(table.rows[position:], optional, lambda header: True, depth=1)
    others = {
        field: column for field, column in (named.columns if named else {}).items() if column not in columns.values()
    }
    header = Header(position, table.rows[position].cells, others)
    return ItemColumns(table, columns | others, header, is_named=False)


def _is_header(rows: Sequence[Row], wanted: Wanted) -> bool:
    """Whether the first row has a usual heading, or a cell of another kind than those below it."""
    if not rows or not _may_be_headings(rows[0].cells):
        return False
    known = _USUAL_HEADINGS | {plain_heading(name) for names in wanted.fields.values() for name in names}
    if not known.isdisjoint(map(plain_heading, rows[0].cells)):
        return True
    for column, heading in enumerate(rows[0].cells):
        below = list(filter(str.strip, _cells_of(rows[1:], column)))
        if heading.strip() and below and (are_ids(below) or main_script([heading]) != main_script(below)):
            return True
    return False


def _may_be_headings(cells: Sequence[str]) -> bool:
    headings = [cell.strip() for cell in cells if cell.strip()]
    are_terse = all(
        len(heading) <= _LONGEST_HEADING and len(heading.split()) <= _MOST_HEADING_WORDS for heading in headings
    )
    if not (headings and are_terse) or any(map(_SENTENCE_END.search, headings)):
        return False
    return not is_id(headings[0]) and 2 * sum(map(is_id, headings)) <= len(headings)  # a few may be years


def _check_and_tell(chosen: ItemColumns, field: str, sheets: int) -> None:
    column = chosen.columns[field]
    name = _column_name(chosen, column)
    # A lone column, or one that is called a query, may well be of part numbers that are to be looked up.
    heading = plain_heading(chosen.header.cells[column]) if chosen.header and chosen.is_named else ""
    has_others = _width(chosen.table) > 1
    if has_others and heading not in ("query", "text"):
        refuse_ids(_cells_of(chosen.rows(), column), chosen.table.name, name)
    if has_others or sheets > 1:
        logger.info("%s: reading %s. Choose another with --columns.", chosen.table.name, name)


def _sample_table(lines: list[str], delimiter: str) -> Table | None:
    """The sample may end inside a quoted cell."""
    last_quote = max((position for position, line in enumerate(lines) if line.count('"') % 2), default=len(lines))
    for sample in (lines, lines[:last_quote]):
        try:
            return cut_lines(sample, delimiter, "")
        except HanlexError:
            continue
    return None


def _first_full_row(table: Table) -> int:
    """The position of the first row that is not blank, nor a title above rows of several cells."""
    filled = [sum(bool(cell.strip()) for cell in row.cells) for row in table.rows[:_SAMPLE_ROWS]]
    least = 2 if max(filled[:_HEADER_ROWS], default=0) > 1 else 1
    position = next((position for position, count in enumerate(filled) if count >= least), 0)
    # Many rows of one cell are data with an empty column beside them.
    return (
        position
        if sum(map(bool, filled[:position])) <= 3
        else next(position for position, count in enumerate(filled) if count)
    )


def _first_used_column(table: Table) -> int:
    """A column that holds only a title is not used."""
    counts = Counter(column for row in table.rows for column, cell in enumerate(row.cells) if cell.strip())
    least = min(2, max(counts.values(), default=0))
    return min((column for column, count in counts.items() if count >= least), default=0)


def _width(table: Table) -> int:
    """Up to the last column that holds anything."""
    used = (column for row in table.rows[:_SAMPLE_ROWS] for column, cell in enumerate(row.cells) if cell.strip())
    return max(used, default=-1) + 1


def _cells_of(rows: Sequence[Row], column: int) -> list[str]:
    return ["".join(row.cells[column : column + 1]) for row in rows[:_SAMPLE_ROWS]]


def _first_cells(table: Table) -> str:
    cells = table.rows[_first_full_row(table)].cells if table.rows else []
    return ", ".join(repr(cell[:30]) for cell in cells[:12] if cell) or "its rows, which are empty"
