"""JSON Lines, a JSON array, or records in memory, as a table."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rows import Row, Table

_OPENING = re.compile(r'\s*(\{\s*("|$)|\[\s*([{["]|$))')


def looks_like_json(lines: list[str]) -> bool:
    """Also below a comment or a code fence, so that the error for that line speaks of JSON."""
    first = next((line for line in lines if line.strip() and not line.startswith(("#", "//", "```"))), "")
    return bool(_OPENING.match(first)) and first.rstrip()[-1] in "{}[],"


def read_json(lines: list[str], name: str) -> Table:
    return tabulate(json_records(lines, name), name)


def json_records(lines: list[str], name: str) -> Iterable[tuple[int, object]]:
    """Each with its line, or its number in the array."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    first = filled[0][1].strip()
    if first.startswith("[") and (len(filled) == 1 or not first.endswith("]")):
        array = parse_json("\n".join(lines), name, 1)
        if isinstance(array, list) and not any(isinstance(value, str) for value in array):
            return enumerate(array, 1)
    return ((number, parse_json(line, name, number)) for number, line in filled)


def stream_json(batches: Iterable[list[str]], name: str) -> Iterator[Table]:
    """Of one object a line. Every part has a header, and the columns of the parts before."""
    columns: dict[str, int] = {}
    done = 0
    for lines in batches:
        yield tabulate(
            ((number, parse_json(line, name, number)) for number, line in enumerate(lines, done + 1) if line.strip()),
            name,
            columns,
        )
        done += len(lines)


def tabulate(records: Iterable[tuple[int, object]], name: str, columns: dict[str, int] | None = None) -> Table:
    """Mappings give a header of their keys. A list as a value gives one row for each of its elements."""
    columns = {} if columns is None else columns
    rows: list[Row] = []
    for number, record in records:
        if isinstance(record, Mapping):
            values = {columns.setdefault(str(key), len(columns)): value for key, value in record.items()}
        elif isinstance(record, Sequence) and not isinstance(record, str | bytes):
            values = dict(enumerate(record))
        else:
            raise HanlexError(
                f"{name}, record {number}: expected a mapping or a sequence of cells, "
                f"but found {type(record).__name__}."
            )
        choices = [_texts(values.get(column)) for column in range(max(values, default=-1) + 1)]
        for index in range(max(map(len, choices), default=0)):
            rows.append(Row(number, [texts[min(index, len(texts) - 1)] for texts in choices]))
    header = [Row(0, list(columns))] if columns else []
    return Table(name, header + rows, has_header=bool(columns))


def _texts(value: object) -> list[str]:
    values = (value or [None]) if isinstance(value, list | tuple) else [value]
    # A data frame's missing value is a NaN, the one value that differs from itself.
    return ["" if item is None or item != item else str(item) for item in values]


def parse_json(text: str, name: str, first_line: int) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        line = first_line + getattr(error, "lineno", 1) - 1
        cause = getattr(error, "msg", "nested too deeply, or a number too long")
        raise HanlexError(f"{name}, line {line}: not valid JSON ({cause}). Write one object a line.") from None
