"""What a span model is asked to mark: lines of raw text, or sentences that are cut into tokens already."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats import recognition
from hanlex.data.formats.column_roles import Roles
from hanlex.data.formats.json_rows import looks_like_json, stream_json_records
from hanlex.data.formats.lines import after_last_blank, whole_records
from hanlex.data.formats.reading import ReadOptions, read_items, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import Format, find_format, line_blocks
from hanlex.data.records.annotated_sentences import block_sentence, find_roles, read_blocks
from hanlex.data.records.sentence_records import item_of_record
from hanlex.text.sentences import Sentence, Words, as_item, text_of

logger = logging.getLogger(__name__)

INPUT_FORMATS = ("text", "words", "word/tag", "conll", "conllu", "jsonl", "word_tag", "sejong")

_LINES_TO_TELL = 3  # fewer lines with tabs, or tokens with slashes, may be ordinary text


def read_sentence_items(path: PathLike, options: ReadOptions, task: str) -> Iterator[list[Any]]:
    return sentence_items(
        read_items(path, options.encoding, options.taking("prose", "annotation")), source_name(path), options, task
    )


def sentence_items(batches: Iterator[list[str]], name: str, options: ReadOptions, task: str) -> Iterator[list[Any]]:
    """In batches as they arrive. The first batch decides the format, unless `options` names it."""
    first = next(batches, [])
    file_format: Any = options.format or _find_format(first)
    if file_format in ("conll", "word/tag", "word_tag", "sejong") and not options.format:
        logger.warning("%s: read as %s. If that is wrong, use --input-format.", name, file_format)
    if file_format == "jsonl":
        for records in stream_json_records(first, batches, name):
            yield [_from_record(record, f"{name}, line {number}", options) for number, record in records]
        return
    batches = chain([first], batches)
    if file_format == "text":
        yield from batches
    elif file_format in ("conll", "conllu", "sejong", None):
        yield from _from_columns(batches, file_format, name, options, task)
    else:
        number = 0
        for lines in batches:
            yield [_from_line(line, file_format, name, number := number + 1) for line in lines]


def _find_format(lines: Sequence[str]) -> str | None:
    """None for trees."""
    if looks_like_json(list(lines)) and re.match(r'\s*(\[\s*)?\{|\s*\[\s*\[\s*"', "".join(lines[:3])[:200]):
        return "jsonl"
    if recognition.BRACKETS.sureness("\n".join(lines[:200])):
        return None
    file_format = find_format(lines)
    tokens = sum(len(line.split()) for line in lines[:_LINES_TO_TELL])
    if file_format in ("word/tag", "word_tag") and (
        tokens < _LINES_TO_TELL or any("://" in line for line in lines[:_LINES_TO_TELL])
    ):
        return "text"
    if file_format == "conll":
        # Paragraphs of short lines of equal length are text too, unless tabs or tags say otherwise.
        filled = [line for line in lines[:50] if line.strip() and not line.startswith("#")]
        marked = sum("\t" in line or (line.split()[-1].isascii() and line.split()[-1].isupper()) for line in filled)
        return "conll" if marked >= max(0.7 * len(filled), _LINES_TO_TELL) else "text"
    return "text" if file_format == "words" else file_format


def _from_line(line: str, file_format: Format, name: str, number: int) -> Any:
    place = f"{name}, line {number}"
    if not line.strip():
        return line
    if file_format == "words":
        return Words(line, line.split())
    skipped = Skipped()
    blocks = list(line_blocks([line], file_format, skipped))
    if skipped.counts:
        raise HanlexError(
            f"{place}: a token is not {file_format}. If the lines are plain text, add --input-format text."
        )
    return as_item({"words": blocks[0].columns[0], "pos": blocks[0].columns[1]}, place) if blocks else ""


def _from_record(record: Any, place: str, options: ReadOptions) -> Any:
    # --columns with one name is the text here, unless it is that of the labels.
    if options.columns and not re.search("[,=]", options.columns) and "tag" not in options.columns:
        options = replace(options, columns=f"word={options.columns}")
    item = item_of_record(record, place, options)
    as_item(item, place)
    return item


def read_plain_texts(path: PathLike, options: ReadOptions) -> Iterator[list[str]]:
    """For a task that reads running text: an annotated sentence gives its text."""
    for items in read_sentence_items(path, options, "segment"):
        read = [as_item(item, "") for item in items]
        is_unspaced = [
            isinstance(item, Mapping) and item.keys().isdisjoint(("text", "input", "space")) for item in items
        ]
        yield [
            "".join(item.words) if glued and not isinstance(item, str) else text_of(item)
            for item, glued in zip(read, is_unspaced, strict=True)
        ]


def _from_columns(
    batches: Iterator[list[str]], file_format: Format | None, name: str, options: ReadOptions, task: str
) -> Iterator[list[Sentence]]:
    roles: Roles | None = None
    width = None
    for first_line, lines in whole_records(batches, after_last_blank if file_format else lambda lines: 0):
        skipped = Skipped()
        headings, blocks = read_blocks(lines, name, skipped, file_format, first_line, width)
        skipped.refuse(name)  # every sentence must get its result
        if blocks:
            width = len(blocks[0].columns)
            roles = roles or find_roles(blocks, headings, name, options, task, is_labelled=False)._replace(label=None)
            yield [block_sentence(block, roles, task)[0]._replace(conllu=block.conllu) for block in blocks]
