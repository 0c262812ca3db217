"""Lines cut into cells at tabs, commas or semicolons, or at the colons of libhangul's dictionary."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, chain, islice

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.lines import whole_records
from hanlex.data.formats.rows import Row, Table

_SAMPLE_LINES = 200
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\t,;]*')
_LIBHANGUL = re.compile(r"[^:\t,]+:[^:\t,]+:")  # hangul:hanja:comment
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_QUOTED_CELL = re.compile(r'(?<![^\n\t,; ])"(?:[^"]|"")*+(?:"(?= *(?:[\n\t,;]|$))|$)')


def read_delimited(lines: list[str], name: str) -> Table:
    uncommented = ["" if line.startswith("#") else line for line in lines]
    if (first := list(islice(filter(None, uncommented), _SAMPLE_LINES))) and all(map(_LIBHANGUL.match, first)):
        return Table(name, [Row(number, line.split(":")[:2]) for number, line in enumerate(uncommented, 1)])
    return cut_lines(lines, delimiter_of(lines), name)


def delimiter_of(lines: list[str]) -> str:
    if lines and (hint := _EXCEL_HINT.fullmatch(lines[0])):
        return hint[1]
    return _find_delimiter(list(islice(filter(str.strip, lines), _SAMPLE_LINES)))


def cut_lines(lines: list[str], delimiter: str, name: str) -> Table:
    if lines and _EXCEL_HINT.fullmatch(lines[0]):
        lines = ["", *lines[1:]]
    if delimiter == "\t":
        return Table(name, cut_at_tabs(lines, name))
    if delimiter == " ":
        return Table(name, [Row(number, line.split()) for number, line in enumerate(lines, 1)], True)
    return Table(name, _cut_csv(lines, delimiter, name), True)


def read_one_column(lines: list[str], name: str, may_be_csv: bool = True) -> tuple[Table, bool]:
    """And whether it was read as CSV, which it is if no comma stands outside quotes."""
    with suppress(HanlexError):
        rows = _cut_csv(lines, ",", name) if may_be_csv else []
        if rows and all(len(row.cells) <= 1 for row in rows):
            return Table(name, rows), True
    return Table(name, [Row(number, [line]) for number, line in enumerate(lines, 1)]), False


def stream_delimited(first: list[str], rest: Iterator[list[str]], name: str) -> Iterator[Table]:
    """In parts that end between rows, if it is plain CSV or tab-separated."""
    delimiter = _find_delimiter([line for line in first if line.strip()][:_SAMPLE_LINES])
    if delimiter == " " or not first or _EXCEL_HINT.fullmatch(first[0]):
        yield read_delimited(list(chain(first, *rest)), name)
        return
    # Among tabs a quote is mostly text, and then says nothing of where a row ends.
    has_quotes = delimiter != "\t" or any(
        "\n" in "".join(row.cells) for row in cut_at_tabs(first[:_SAMPLE_LINES], name)
    )
    quotes = 0

    def last_end(lines: list[str]) -> int:
        nonlocal quotes
        counts = list(accumulate((line.count('"') for line in lines), initial=quotes))
        quotes = counts[-1]
        return next((end for end in range(len(lines), 0, -1) if not (has_quotes and counts[end] % 2)), 0)

    for first_line, lines in whole_records(chain([first], rest), last_end):
        rows = cut_at_tabs(lines, name) if delimiter == "\t" else _cut_csv(lines, delimiter, name, first_line)
        shift = (first_line - 1) * (delimiter == "\t")
        yield Table(name, [Row(line + shift, cells) for line, cells in rows], delimiter != "\t")


def _find_delimiter(sample: list[str]) -> str:
    """A tab if most lines have one; otherwise whichever cuts the most lines into equally many cells."""
    # A quoted cell may span lines.
    unquoted = [line.strip() for line in _QUOTED_CELL.sub("x", "\n".join(sample)).split("\n")]
    # In a tab-separated file a stray quote would hide the lines after it, so there nearly all lines may speak.
    if 2 * sum("\t" in line for line in unquoted) >= len(unquoted) or (
        len(sample) > 2 and all("\t" in line for line in sample)
    ):
        return "\t"

    def agreeing_lines(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in unquoted if delimiter in line)
        return max(counts.values(), default=0)

    best = max("\t;,", key=agreeing_lines)
    two_words = sum(len(line.split()) == 2 for line in sample)
    return " " if not agreeing_lines(best) and two_words > 0.9 * len(sample) else best


def cut_at_tabs(lines: list[str], name: str) -> list[Row]:
    """Quotes are text, unless a spreadsheet plainly added them.

    It did if they stand round every cell, round doubled quotes, or round the tabs and line ends that alone make
    the table ragged.
    """
    rows = [Row(number, line.split("\t")) for number, line in enumerate(lines, 1)]
    if _is_ragged(rows) and any('"' in line for line in lines):
        with suppress(HanlexError):
            if not _is_ragged(as_csv := _cut_csv(lines, "\t", name)):
                return as_csv
    all_quoted = all(_QUOTED.fullmatch(cell) for row in rows if len(row.cells) > 1 for cell in row.cells if cell)
    for line, row in zip(lines, rows, strict=True):
        for column, cell in enumerate(row.cells if '"' in line else ()):
            if (quoted := _QUOTED.fullmatch(cell)) and (all_quoted or '""' in quoted[1]):
                row.cells[column] = quoted[1].replace('""', '"')
    return rows


def _is_ragged(rows: list[Row]) -> bool:
    widths = [len(row.cells) for row in rows if any(row.cells)]
    has_title = len(widths) > 2 and widths[0] == 1
    return len(set(widths[has_title:])) > 1


def _cut_csv(lines: list[str], delimiter: str, name: str, first_line: int = 1) -> list[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.ITEM_CHARACTERS))
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, start = [], first_line
    try:
        for cells in reader:
            rows.append(Row(start, cells))
            start = reader.line_num + first_line
    except csv.Error as error:
        raise HanlexError(
            f"{name}, line {start}: a quoted cell is not closed properly ({error}). "
            "In CSV, put such a cell in quotes and double the quotes inside it; or use tabs."
        ) from None
    return rows
