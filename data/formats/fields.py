"""Records with named fields, from JSON, from a table with a header, or from memory. Other lines are texts."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.headers import HEADER_ROWS, find_header, plain_heading
from hanlex.data.formats.json_rows import Numbered, looks_like_json, stream_json_records
from hanlex.data.formats.json_shapes import numbered_records
from hanlex.data.formats.reading import Paragraphs, ReadOptions, Source, Tables, as_tables, open_content, source_name
from hanlex.data.formats.recognition import Holds
from hanlex.data.formats.rows import Table
from hanlex.text.unicode import usual_spelling

_LONGEST_HEADING = 30
_NO_RECORD = re.compile(r"\s*(```\w*)?")  # blank, or the fence round a table pasted from Markdown


def stream_records(
    source: Source, options: ReadOptions, headings: Sequence[str] = (), takes: Sequence[Holds] = ()
) -> Iterator[Numbered]:
    """In batches, blank lines included. A table is known by a header with one of `headings`."""
    if not isinstance(source, str | os.PathLike):
        yield list(numbered_records(source))
        return
    name, content = source_name(source), open_content(source, options.encoding, options.taking("prose", *takes))
    if isinstance(content, Tables):
        yield table_records(max(content, key=lambda table: len(table.rows)), headings)
        return
    first = next(content, [])
    batches = chain([first], content)
    if isinstance(content, Paragraphs):
        yield list(enumerate(first, 1))
    elif looks_like_json(first):
        yield from stream_json_records(first, content, name)
    elif any(is_header(line, headings) for line in first[:HEADER_ROWS]):
        yield table_records(as_tables(list(chain.from_iterable(batches)), name)[0], headings)
    else:
        done = 0
        for lines in batches:
            yield list(enumerate(lines, done + 1))
            done += len(lines)


def read_records(source: Source, options: ReadOptions, headings: Sequence[str] = ()) -> Iterator[tuple[str, Any]]:
    """Each with its place, for messages. Blank lines are left out."""
    name = source_name(source)
    for line, record in chain.from_iterable(stream_records(source, options, headings)):
        if not isinstance(record, str) or record.strip():
            yield f"{name}, line {line}", record


def read_record_items(path: PathLike, options: ReadOptions, headings: Sequence[str] = ()) -> Iterator[list[Any]]:
    """For `predict`."""
    return ([record for _, record in batch] for batch in stream_records(path, options, headings))


def is_header(line: str, headings: Sequence[str]) -> bool:
    cells = re.split("[\t,;]", line)
    is_terse = len(cells) > 1 and not any(cell.startswith(" ") or len(cell) > _LONGEST_HEADING for cell in cells)
    return is_terse and not set(map(plain_heading, cells)).isdisjoint(filter(None, map(plain_heading, headings)))


def table_records(table: Table, headings: Sequence[str]) -> Numbered:
    rows = [row for row in table.rows if not _NO_RECORD.fullmatch("".join(row.cells))]
    if header := find_header(rows, {"any": list(filter(plain_heading, headings))}):
        return [(line, dict(zip(header.cells, cells, strict=False))) for line, cells in header.rows_below(rows)]
    return [(line, "\t".join(cells).strip()) for line, cells in rows]


def field_of(record: Mapping[Any, Any], headings: Sequence[str]) -> Any:
    """The value under the first of these headings that it has, in any case; or None."""
    if headings[0] in record:
        return record[headings[0]]
    key = _key_for(tuple(record), tuple(headings))
    return None if key is None else record[key]


@lru_cache(maxsize=256)  # a file's records have the same keys
def _key_for(keys: tuple[Any, ...], headings: tuple[str, ...]) -> Any:
    plain = {plain_heading(str(key)): key for key in keys}
    return next((plain[name] for name in map(plain_heading, headings) if name in plain), None)


class Fields:
    """A record's values, each under any of several names. One that is missing or empty gives its type's empty value."""

    def __init__(self, record: object, place: str, expected: str) -> None:
        self.place, self.expected = place, expected
        if not isinstance(record, Mapping):
            raise self.refusal(f"found {'text' if isinstance(record, str) else type(record).__name__}")
        self.record = record

    def refusal(self, cause: str) -> HanlexError:
        return HanlexError(f"{self.place}: {cause}. Expected {self.expected}.")

    def text(self, *names: str) -> str:
        value = field_of(self.record, names)
        if not (value is None or type(value) in (str, int, float)):
            raise self.refusal(f'"{names[0]}" is no text')
        if len(text := "" if value is None else str(value)) > limits.ITEM_CHARACTERS:
            raise limits.item_too_long(self.place)
        return text

    def name(self, *names: str) -> str:
        """For a label or a term, into which no offset points: in the usual spelling, and singly spaced."""
        return " ".join(usual_spelling(self.text(*names)).split())

    def number(self, *names: str) -> int | None:
        text = self.text(*names).strip()
        if text and not re.fullmatch(r"-?[0-9]{1,15}(\.0)?", text):
            raise self.refusal(f'"{names[0]}" is no whole number')
        return int(float(text)) if text else None

    def values(self, *names: str, separator: str | None = None) -> Sequence[Any]:
        """A table's cell may hold the list as JSON, or its elements between separators."""
        value = field_of(self.record, names)
        if isinstance(value, str) and value.startswith("[") and value.endswith("]"):
            with suppress(ValueError, RecursionError):
                value = json.loads(value)
        if type(value) in (str, int):
            return [part.strip() for part in str(value).split(separator) if part.strip()]
        if not isinstance(value, list | tuple | None):
            raise self.refusal(f'"{names[0]}" is no list')
        return value or ()

    def texts(self, *names: str, separator: str | None = None) -> Sequence[str]:
        values = self.values(*names, separator=separator)
        if not (kinds := set(map(type, values))) <= {str, int}:
            raise self.refusal(f'"{names[0]}" is no list of texts')
        return list(map(str, values)) if int in kinds else values

    def objects(self, *names: str) -> list["Fields"]:
        return [Fields(value, self.place, self.expected) for value in self.values(*names)]
