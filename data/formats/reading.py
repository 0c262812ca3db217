"""The ways in: any file as tables, or as one item a line. The content decides the format, not the name."""

import io
import logging
import os
import zipfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from hanlex.core.files import PathLike
from hanlex.data.formats import recognition
from hanlex.data.formats.archives import ZIP_MAGIC
from hanlex.data.formats.arrow_files import arrow_lines
from hanlex.data.formats.delimited import read_delimited, stream_delimited
from hanlex.data.formats.id_columns import refuse_ids
from hanlex.data.formats.json_rows import looks_like_json, read_json, stream_json, tabulate
from hanlex.data.formats.json_shapes import numbered_records
from hanlex.data.formats.korean_corpora import klue_as_conllu, without_tei
from hanlex.data.formats.lines import decode_lines
from hanlex.data.formats.prose import read_paragraphs
from hanlex.data.formats.recognition import Holds
from hanlex.data.formats.rows import Table
from hanlex.data.formats.source import display_name, read_blocks
from hanlex.data.formats.translation_files import pair_table
from hanlex.data.formats.trec import trec_lines
from hanlex.data.formats.workbook import read_workbook

logger = logging.getLogger(__name__)

Source = PathLike | Iterable[object]  # a file, or records in memory


class Tables(list[Table]):
    """What a source held, once read. Readers take it in place of the source, which may not be readable twice."""


class Paragraphs(Iterator[list[str]]):
    """Lines that are known to be prose, so that no table is looked for in them."""

    def __init__(self, paragraphs: list[str]) -> None:
        self._batches = iter([paragraphs])

    def __next__(self) -> list[str]:
        return next(self._batches)


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    columns: str | None = None  # names or numbers from 1, in the order of the task's fields: "ko,en" or "2,1"
    columns_if_present: str | None = None  # as `columns`, but a file that lacks them is read as usual
    format: str | None = None  # of the items to predict, where a task takes several
    queries: str | None = None  # the file with the texts of the queries that relevance judgements name
    multi_label: bool = False  # whether a text has any number of labels, which one cell may list

    def for_model(self, settings: Mapping[str, Any]) -> "ReadOptions":
        return replace(self, multi_label=bool(settings.get("multi_label")))

    def taking(self, *kinds: Holds) -> tuple[Holds, ...]:
        """With `--input-format text`, markup is text like any other."""
        return (*kinds, "markup") if self.format == "text" else kinds


def source_name(source: Source) -> str:
    return display_name(source) if isinstance(source, str | os.PathLike) else "the records given"


def read_tables(source: Source, encoding: str | None = None) -> Tables:
    """The table that a file holds, or one for each sheet of a workbook."""
    name = source_name(source)
    if isinstance(source, Tables):
        return source
    if not isinstance(source, str | os.PathLike):
        return Tables([tabulate(numbered_records(source), name)])
    return as_tables(read_whole(source, encoding), name)


def open_content(
    path: PathLike, encoding: str | None = None, takes: Collection[Holds] = (), options: ReadOptions | None = None
) -> Tables | Iterator[list[str]]:
    """Tables for a workbook or a file of pairs, whose languages `options` may name. Else lines, in batches.

    Those are JSON Lines for Parquet and TREC, and paragraphs for prose.
    A format that is not in `takes` is refused.
    """
    blocks, name = read_blocks(path), display_name(path)
    head = next(blocks, b"")
    blocks = chain([head], blocks)
    if head.startswith(ZIP_MAGIC):
        content = b"".join(blocks)
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            kind, blocks = recognition.recognise_package(package.namelist()), iter([content])
    elif (found := recognition.recognise(head, takes)) and not (found.is_text and "markup" in takes):
        kind = found
    else:
        return decode_lines(blocks, name, encoding)
    if kind.holds == "table":
        return Tables(read_workbook(blocks, name)) if kind is recognition.WORKBOOK else arrow_lines(path, blocks, name)
    if kind.holds not in takes:
        raise recognition.OtherFormatError(name, kind)
    if kind.holds == "prose":
        return Paragraphs(read_paragraphs(kind, b"".join(blocks), name, encoding))
    lines = decode_lines(blocks, name, encoding, has_long_lines=True)
    if kind.holds == "pairs":
        asked, trained = (options.columns, options.columns_if_present) if options else (None, None)
        return Tables([pair_table(kind, list(chain.from_iterable(lines)), name, asked, trained)])
    if kind in (recognition.SEJONG, recognition.KLUE_DEPENDENCIES):
        return without_tei(lines) if kind is recognition.SEJONG else klue_as_conllu(lines)
    return trec_lines(kind, lines, name) if kind.holds == "documents" else lines


def read_whole(
    path: PathLike, encoding: str | None = None, takes: Collection[Holds] = (), options: ReadOptions | None = None
) -> Tables | list[str]:
    content = open_content(path, encoding, takes, options)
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
    else:
        yield from (Tables([table]) for table in stream_json(first, content, name))


def all_items(path: PathLike, encoding: str | None = None) -> list[str]:
    return list(chain.from_iterable(read_items(path, encoding)))


def read_items(
    path: PathLike, encoding: str | None = None, takes: Collection[Holds] = ("prose", "annotation")
) -> Iterator[list[str]]:
    """Every line, blank ones too, in batches as they arrive. Of a workbook, the first column that is used."""
    content = open_content(path, encoding, takes)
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
