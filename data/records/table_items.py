"""Items from a table, for the tasks whose own readers would take its rows for lines of text."""

import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from hanlex.core.files import PathLike
from hanlex.data.formats.archives import ZIP_MAGIC
from hanlex.data.formats.delimited import delimiter_of
from hanlex.data.formats.fields import is_header
from hanlex.data.formats.headers import HEADER_ROWS, plain_heading
from hanlex.data.formats.item_columns import find_item_columns, looks_like_table
from hanlex.data.formats.json_rows import looks_like_json
from hanlex.data.formats.lines import sample_lines
from hanlex.data.formats.reading import ReadOptions, read_tables
from hanlex.data.formats.recognition import recognise
from hanlex.data.formats.source import STANDARD_INPUT, read_blocks
from hanlex.data.formats.token_blocks import HEADINGS
from hanlex.data.records.sheet_items import item_of, sheet_fields
from hanlex.data.records.text_items import TEXT_HEADINGS, read_text_items, texts_of

_READING_SENTENCES = ("segment", "tag", "ner", "entity-type", "chunk", "analyze", "parse", "split")
# These know a table by their own headings alone. With each is whether a line without a header is running text.
_READING_RECORDS = {"wsd": True, "senses": True, "answer": True, "metaphor": False, "select-translation": False}
_SENTENCE = re.compile("[ ，。]|[\u4e00-\u9fff]{5}")  # Chinese has no spaces


def read_table_items(path: PathLike, options: ReadOptions, task: str) -> Iterator[list[Any]] | None:
    """None if the file is for the task's own reader. Its first bytes decide, and are left for that reader."""
    if options.format or not (task in _READING_SENTENCES or task in _READING_RECORDS):
        return None
    head = _head(path)
    is_workbook = head.startswith(ZIP_MAGIC)
    if not is_workbook and recognise(head):
        return None
    lines = [] if is_workbook else sample_lines(head)
    if not (options.columns if is_workbook else not looks_like_json(lines) and looks_like_table(lines)):
        return None
    if task in _READING_SENTENCES:
        names_roles = re.search("[,=]", options.columns or "")
        if names_roles or (not is_workbook and task != "segment" and _may_be_annotated(lines, options.columns)):
            return None
        return map(texts_of, read_text_items(path, options))
    fields = sheet_fields(task, has_fields=True)
    is_known = any(is_header(line, fields.headings) for line in lines[:HEADER_ROWS])
    if options.columns or (_READING_RECORDS[task] and not is_known and delimiter_of(lines) != "\t"):
        chosen = find_item_columns(read_tables(path, options.encoding), fields.wanted, options, is_workbook)
        return iter([[item_of(row, chosen, fields, bool(options.columns)) or "" for row in chosen.rows()]])
    return None


def _may_be_annotated(lines: list[str], asked: str | None) -> bool:
    """Whether the rows may be the tokens of sentences, as in CoNLL."""
    delimiter = delimiter_of(lines)
    header, *rows = (line.split(delimiter) for line in lines if delimiter in line)
    headings = set(map(plain_heading, header))
    if delimiter != "\t" and headings.isdisjoint(HEADINGS["word"]):
        return False
    if headings.isdisjoint(map(plain_heading, [asked] if asked else TEXT_HEADINGS)):
        return True
    with_sentences = sum(any(_SENTENCE.search(cell.strip()) for cell in cells) for cells in rows)
    return 2 * with_sentences <= len(rows)


def _head(path: PathLike) -> bytes:
    if path == STANDARD_INPUT:
        return cast(io.BufferedReader, sys.stdin.buffer).peek(1)
    return next(read_blocks(path), b"") if Path(path).is_file() else b""  # a named pipe can be read only once
