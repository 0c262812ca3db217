"""JSON Lines, a JSON document, or records in memory: as records, and as a table."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.data.formats.json_shapes import numbered_records, records_in
from hanlex.data.formats.rows import Row, Table

Numbered = list[tuple[int, Any]]  # with their lines

_FILLED = re.compile(r"\S")
_OPENING = re.compile(r'\s*(\{\s*("|$)|\[\s*([{["]|$))')


def looks_like_json(lines: list[str]) -> bool:
    """Also below a comment or a code fence, so that the error for that line speaks of JSON."""
    first = next((line for line in lines if line.strip() and not line.startswith(("#", "//", "```"))), "")
    return bool(_OPENING.match(first)) and first.rstrip()[-1] in "{}[],"


def read_json(lines: list[str], name: str) -> Table:
    return tabulate(json_records(lines, name), name)


def json_records(lines: list[str], name: str) -> Iterator[tuple[int, Any]]:
    """Each with its line, or its number in the document."""
    records = chain.from_iterable(stream_json_records(lines, iter(()), name))
    return (numbered for numbered in records if not is_blank(numbered[1]))


def stream_json_records(first: list[str], later: Iterator[list[str]], name: str) -> Iterator[Numbered]:
    """A document whole, and JSON Lines in batches. A blank line among those stays a text."""
    opening = next(filter(str.strip, first), "").strip()
    if opening.startswith("[") or opening.endswith(("{", "[", ",")):
        first, later = list(chain(first, *later)), iter(())
        is_one_value = sum(bool(line.strip()) for line in first) == 1 or not opening.endswith("]")
        values = _parse_values("\n".join(first), name) if is_one_value else []
        if len(values) == 1 and isinstance(array := values[0], list) and not _is_row(array):
            values = array
        if is_one_value:
            yield list(numbered_records(values))
            return
    done = 0
    for lines in chain([first], later):
        records: Numbered = []
        for number, line in enumerate(lines, done + 1):
            inner = records_in(parse_json(line, name, number)) if line.strip() else [line]
            records += enumerate(inner, number) if len(lines) == 1 and not done else ((number, one) for one in inner)
        yield records
        done += len(lines)


def is_blank(record: object) -> bool:
    return isinstance(record, str) and not record.strip()


def _is_row(array: list[object]) -> bool:
    """The only line of a file that has an array on each line."""
    return bool(array) and isinstance(array[0], str) and (len(array) == 2 or not all(type(v) is str for v in array))


def _parse_values(text: str, name: str) -> list[object]:
    """Indented objects may follow each other, as `jq` writes them."""
    decoder, values, position = json.JSONDecoder(), [], 0
    while start := _FILLED.search(text, position):
        try:
            value, position = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise _invalid(error, name, 1) from None
        values.append(value)
    return values


def stream_json(first: list[str], later: Iterator[list[str]], name: str) -> Iterator[Table]:
    """Every part has a header, and the columns of the parts before."""
    columns: dict[str, int] = {}
    for records in stream_json_records(first, later, name):
        yield tabulate((numbered for numbered in records if not is_blank(numbered[1])), name, columns)


def tabulate(records: Iterable[tuple[int, object]], name: str, columns: dict[str, int] | None = None) -> Table:
    """Mappings give a header of their keys, inner ones too. A list as a value gives one row for each element."""
    columns = {} if columns is None else columns
    rows: list[Row] = []
    for number, record in records:
        if isinstance(record, Mapping):
            cells = _flattened(record)
            values = {columns.setdefault(key, len(columns)): texts for key, texts in cells.items()}
        elif isinstance(record, Sequence) and not isinstance(record, str | bytes):
            values = dict(enumerate(_flattened({str(place): value for place, value in enumerate(record)}).values()))
        else:
            raise HanlexError(
                f"{name}, record {number}: expected a mapping or a sequence of cells, "
                f"but found {type(record).__name__}."
            )
        choices = [values.get(column, [""]) for column in range(max(values, default=-1) + 1)]
        for index in range(max(map(len, choices), default=0)):
            rows.append(Row(number, [texts[min(index, len(texts) - 1)] for texts in choices]))
    header = [Row(0, list(columns))] if columns else []
    return Table(name, header + rows, has_header=bool(columns))


def _flattened(record: Mapping[Any, object]) -> dict[str, list[str]]:
    """An inner value is under its path, such as meta.source. No object is ever a cell's text."""
    cells: dict[str, list[str]] = {}
    waiting = [(str(key), value) for key, value in reversed(list(record.items()))]
    while waiting:
        path, value = waiting.pop()
        if type(value) is str:
            cells.setdefault(path, []).append(value)
        elif isinstance(value, Mapping):
            waiting += [(f"{path}.{key}", inner) for key, inner in reversed(list(value.items()))]
        elif isinstance(value, list | tuple | set | frozenset):
            elements = list(value) if isinstance(value, list | tuple) else sorted(value, key=str)
            waiting += [(path, element) for element in reversed(elements or [None])]
        else:
            # A data frame's missing value is a NaN, the one value that differs from itself.
            cells.setdefault(path, []).append("" if value is None or value != value else str(value))
    return cells


def parse_json(text: str, name: str, first_line: int) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise _invalid(error, name, first_line) from None


def _invalid(error: Exception, name: str, first_line: int) -> HanlexError:
    line = first_line + getattr(error, "lineno", 1) - 1
    cause = getattr(error, "msg", "nested too deeply, or a number too long")
    return HanlexError(f"{name}, line {line}: not valid JSON ({cause}). Write one object a line, or one document.")
