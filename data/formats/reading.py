"""The ways in: any file as tables, or as one item a line. The content decides the format, not the name."""

import logging
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from hanlex.core.files import PathLike
from hanlex.data.formats.delimited import read_delimited, stream_delimited
from hanlex.data.formats.id_columns import refuse_ids
from hanlex.data.formats.json_rows import looks_like_json, read_json, stream_json, tabulate
from hanlex.data.formats.lines import decode_lines
from hanlex.data.formats.rows import Table
from hanlex.data.formats.source import display_name, read_blocks
from hanlex.data.formats.workbook import ZIP_MAGIC, read_workbook

logger = logging.getLogger(__name__)

Source = PathLike | Iterable[object]  # a file, or records in memory


class Tables(list[Table]):
    """What a source held, once read. Readers take it in place of the source, which may not be readable twice."""


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    columns: str | None = None  # names or numbers from 1, in the order of the task's fields: "ko,en" or "2,1"
    columns_if_present: str | None = None  # as `columns`, but a file that lacks them is read as usual
    format: str | None = None  # of the items to predict, where a task takes several
    queries: str | None = None  # the file with the texts of the queries that relevance judgements name


def source_name(source: Source) -> str:
    return display_name(source) if isinstance(source, str | os.PathLike) else "the records given"


def read_tables(source: Source, encoding: str | None = None) -> Tables:
    """The table that a file holds, or one for each sheet of a workbook."""
    name = source_name(source)
    if isinstance(source, Tables):
        return source
    if not isinstance(source, str | os.PathLike):
        return Tables([tabulate(enumerate(source, 1), name)])
    return as_tables(read_whole(source, encoding), name)


def open_content(path: PathLike, encoding: str | None = None) -> Tables | Iterator[list[str]]:
    """A workbook's sheets, or the lines of any other file in batches as they arrive."""
    blocks, name = read_blocks(path), display_name(path)
    head = next(blocks, b"")
    blocks = chain([head], blocks)
    return Tables(read_workbook(blocks, name)) if head.startswith(ZIP_MAGIC) else decode_lines(blocks, name, encoding)


def read_whole(path: PathLike, encoding: str | None = None) -> Tables | list[str]:
    content = open_content(path, encoding)
    return content if isinstance(content, Tables) else list(chain.from_iterable(content))


def as_tables(content: Tables | list[str], name: str) -> Tables:
    if isinstance(content, Tables):
        return content
    return Tables([read_json(content, name) if looks_like_json(content) else read_delimited(content, name)])


def stream_tables(content: Tables | Iterator[list[str]], name: str) -> Iterator[Tables]:
    """As `as_tables`, for what `open_content` gives. Any part after the first is more rows of the same table."""
    if isinstance(content, Tables):
        yield content
    elif not looks_like_json(first := next(content, [])):
        yield from (Tables([table]) for table in stream_delimited(first, content, name))
    elif next(filter(str.strip, first)).lstrip().startswith("{"):
        yield from (Tables([table]) for table in stream_json(chain([first], content), name))
    else:
        yield as_tables(list(chain(first, *content)), name)


def all_items(path: PathLike, encoding: str | None = None) -> list[str]:
    return list(chain.from_iterable(read_items(path, encoding)))


def read_items(path: PathLike, encoding: str | None = None) -> Iterator[list[str]]:
    """Every line, blank ones too, in batches as they arrive. Of a workbook, the first column that is used."""
    content = open_content(path, encoding)
    if not isinstance(content, Tables):
        yield from content
        return
    sheet, *others = content
    used = {column for row in sheet.rows for column, cell in enumerate(row.cells) if cell}
    first = min(used, default=0)
    cells = ["".join(row.cells[first : first + 1]) for row in sheet.rows]
    if len(used) > 1:
        refuse_ids(cells, sheet.name, f"column {first + 1}")
    if others or len(used) > 1:
        logger.warning("%s: reading only the first column of this sheet", sheet.name)
    yield cells
