"""What a span model is asked to mark: lines of raw text, or sentences that are cut into tokens already."""

import logging
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.column_roles import Roles
from hanlex.data.formats.json_rows import looks_like_json, parse_json
from hanlex.data.formats.lines import after_last_blank, whole_records
from hanlex.data.formats.reading import ReadOptions, read_items, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import Format, find_format
from hanlex.data.records.annotated_sentences import block_sentence, find_roles, read_blocks
from hanlex.text.sentences import Sentence, Words, as_item

logger = logging.getLogger(__name__)

INPUT_FORMATS = ("text", "words", "word/tag", "conll", "conllu", "jsonl")

_LINES_TO_TELL = 3  # fewer lines with tabs, or tokens with slashes, may be ordinary text


def read_sentence_items(path: PathLike, options: ReadOptions, task: str) -> Iterator[list[Any]]:
    return sentence_items(read_items(path, options.encoding), source_name(path), options, task)


def sentence_items(batches: Iterator[list[str]], name: str, options: ReadOptions, task: str) -> Iterator[list[Any]]:
    """In batches as they arrive. The first batch decides the format, unless `options` names it."""
    first = next(batches, [])
    file_format: Any = options.format or _find_format(first)
    if file_format in ("conll", "word/tag") and not options.format:
        logger.warning("%s: read as %s. If that is wrong, use --input-format.", name, file_format)
    batches = chain([first], batches)
    if file_format == "text":
        yield from batches
    elif file_format in ("conll", "conllu"):
        yield from _from_columns(batches, file_format, name, options, task)
    else:
        number = 0
        for lines in batches:
            yield [_from_line(line, file_format, name, number := number + 1) for line in lines]


def _find_format(lines: Sequence[str]) -> str:
    if looks_like_json(list(lines)) and next(line for line in lines if line.strip()).lstrip().startswith("{"):
        return "jsonl"
    file_format = find_format(lines)
    tokens = sum(len(line.split()) for line in lines[:_LINES_TO_TELL])
    if file_format == "word/tag" and (tokens < _LINES_TO_TELL or any("://" in line for line in lines[:_LINES_TO_TELL])):
        return "text"
    if file_format == "conll":
        # Paragraphs of short lines of equal length are text too, unless tabs or tags say otherwise.
        filled = [line for line in lines[:50] if line.strip() and not line.startswith("#")]
        marked = sum("\t" in line or (line.split()[-1].isascii() and line.split()[-1].isupper()) for line in filled)
        return "conll" if marked >= max(0.7 * len(filled), _LINES_TO_TELL) else "text"
    return "text" if file_format == "words" else file_format


def _from_line(line: str, file_format: str, name: str, number: int) -> Any:
    place = f"{name}, line {number}"
    if not line.strip():
        return line
    if file_format == "jsonl":
        record = parse_json(line, name, number)
        as_item(record, place)
        return record
    if file_format == "words":
        return Words(line, line.split())
    words, _, tags = zip(*(token.rpartition("/") for token in line.split()), strict=True)
    if not all(words):
        raise HanlexError(f"{place}: a token is not word/tag. If the lines are plain text, add --input-format text.")
    return as_item({"words": words, "pos": tags}, place)


def _from_columns(
    batches: Iterator[list[str]], file_format: Format, name: str, options: ReadOptions, task: str
) -> Iterator[list[Sentence]]:
    roles: Roles | None = None
    width = None
    for first_line, lines in whole_records(batches, after_last_blank):
        skipped = Skipped()
        headings, blocks = read_blocks(lines, name, skipped, file_format, first_line, width)
        skipped.refuse(name)  # every sentence must get its result
        if blocks:
            width = len(blocks[0].columns)
            roles = roles or find_roles(blocks, headings, name, options, task, is_labelled=False)._replace(label=None)
            yield [block_sentence(block, roles, task)[0]._replace(conllu=block.conllu) for block in blocks]
