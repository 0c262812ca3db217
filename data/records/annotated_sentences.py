"""Annotated sentences, from a file in any of their formats or from records in memory."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats import token_blocks
from hanlex.data.formats.column_roles import Roles, choose_roles, guess_roles, says_space, values_of
from hanlex.data.formats.json_rows import json_records, looks_like_json
from hanlex.data.formats.lines import after_last_blank, whole_records
from hanlex.data.formats.reading import ReadOptions, Source, Tables, open_content, read_whole, source_name
from hanlex.data.formats.rows import Row, Skipped
from hanlex.data.formats.token_blocks import CONLLU_COLUMNS, Block, Format
from hanlex.text.sentences import (
    OUTSIDE,
    WORD,
    Sentence,
    Spans,
    as_item,
    found_in,
    is_position_tag,
    joined,
    sentence_of,
    tagged_ranges,
    with_offsets,
)

_LABEL_KEYS = ("labels", "tags", "ner_tags", "chunk_tags")
_EXPECTED = {
    "segment": "words separated by spaces, word/tag, CoNLL-U or CoNLL columns",
    "tag": "word/tag, CoNLL-U, or a word and its tag on each line",
}


class Annotated(NamedTuple):
    sentences: list[Sentence]
    document_starts: list[int]  # empty if the file marks none


def read_sentences(source: Source, options: ReadOptions, task: str) -> list[Sentence]:
    return read_annotated(load(source, options.encoding), source_name(source), options, task).sentences


def stream_sentences(path: PathLike, options: ReadOptions, task: str) -> Iterator[list[Sentence]]:
    """As `read_sentences`, in parts. The first decides the format and the columns."""
    name, content = source_name(path), open_content(path, options.encoding)
    first = [] if isinstance(content, Tables) else next(content, [])
    if isinstance(content, Tables) or not first or looks_like_json(first):
        yield read_sentences(path, options, task)
        return
    file_format, skipped, roles, is_empty = token_blocks.find_format(first), Skipped(), None, True
    width = None
    for first_line, lines in whole_records(
        chain([first], content), after_last_blank if "conll" in file_format else len
    ):
        headings, blocks = read_blocks(lines, name, skipped, file_format, first_line, width)
        if blocks:
            width = len(blocks[0].columns)
            roles = roles or _labelled_roles(blocks, headings, name, options, task)
            sentences = [
                sentence for sentence in _from_blocks(blocks, roles, task, skipped).sentences if sentence.words
            ]
            is_empty &= not sentences
            yield sentences
    skipped.report(name, "sentence")
    if is_empty:
        raise _unusable(name, task, "no usable sentences")


def load(source: Source, encoding: str | None) -> Tables | list[Any]:
    """A workbook's sheets, a file's lines, or the records."""
    return read_whole(source, encoding) if isinstance(source, str | os.PathLike) else list(source)


def read_annotated(loaded: Tables | list[Any], name: str, options: ReadOptions, task: str) -> Annotated:
    skipped = Skipped()
    content: list[Any] = loaded
    if isinstance(loaded, Tables):
        rows = max(loaded, key=lambda table: len(table.rows)).rows
        content = rows if any(any(row.cells[1:]) for row in rows) else ["".join(row.cells) for row in rows]
    if content and all(isinstance(line, str) for line in content) and looks_like_json(content):
        records: list[tuple[int, Any]] = list(json_records(content, name))
    else:
        records = [] if all(isinstance(record, str | Row) for record in content) else list(enumerate(content, 1))
    if records:
        read = Annotated([_from_record(record, f"{name}, record {number}", task) for number, record in records], [])
    else:
        headings, blocks = read_blocks(content, name, skipped)
        roles = _labelled_roles(blocks, headings, name, options, task) if blocks else None
        read = _from_blocks(blocks, roles, task, skipped) if roles else Annotated([], [])
    skipped.report(name, "sentence")
    if not any(sentence.words for sentence in read.sentences):
        raise _unusable(name, task, "no usable sentences")
    return read if read.document_starts else Annotated([sentence for sentence in read.sentences if sentence.words], [])


def read_blocks(
    content: list[Any],
    name: str,
    skipped: Skipped,
    given: Format | None = None,
    first_line: int = 1,
    width: int | None = None,
) -> tuple[Sequence[str], list[Block]]:
    """The columns' headings, if any, and the sentences of these lines or rows."""
    has_rows = bool(content) and isinstance(content[0], Row)
    file_format = "conll" if has_rows else given or token_blocks.find_format(content)
    if file_format == "conllu":
        return CONLLU_COLUMNS, list(token_blocks.conllu_blocks(content, skipped, first_line))
    if file_format == "conll":
        rows = content if has_rows else token_blocks.cut_rows(content, name, first_line)
        headings, rows = token_blocks.split_header(rows, skipped)
        return headings, list(token_blocks.column_blocks(rows, skipped, width))
    return (), list(token_blocks.line_blocks(content, file_format == "word/tag", skipped, first_line))


def find_roles(
    blocks: Sequence[Block], headings: Sequence[str], name: str, options: ReadOptions, task: str, is_labelled: bool
) -> Roles:
    roles = guess_roles(blocks, headings, task, is_labelled)
    if options.columns:
        return choose_roles(roles, options.columns, blocks, headings, name)
    if options.columns_if_present:
        with suppress(HanlexError):
            return choose_roles(roles, options.columns_if_present, blocks, headings, name)
    return roles


def block_sentence(block: Block, roles: Roles, task: str) -> tuple[Sentence, Sequence[str] | None]:
    """The sentence, and its tokens' labels. A token that is white space only stands for a space."""
    words, pos, spaces, labels = (None if column is None else values_of(block, column) for column in roles)
    assert words is not None
    spaced = list(map(says_space, spaces or ()))
    if not all(map(str.strip, words)):
        kept = [index for index, word in enumerate(words) if word.strip()]
        spaced = [index + 1 < len(words) and not words[index + 1].strip() for index in kept]
        words, pos, labels = [words[index] for index in kept], _pick(pos, kept), _pick(labels, kept)
    sentence = found_in(block.text, words, pos) if block.text else None
    is_unspaced = not spaced and (task == "segment" or max(map(len, words), default=0) == 1)
    return sentence or (joined(words, pos) if is_unspaced else sentence_of(words, pos, spaced or None)), labels


def _pick(values: Sequence[str] | None, kept: Sequence[int]) -> list[str] | None:
    return None if values is None else [values[index] for index in kept]


def _labelled_roles(blocks: list[Block], headings: Sequence[str], name: str, options: ReadOptions, task: str) -> Roles:
    roles = find_roles(blocks, headings, name, options, task, is_labelled=True)
    if roles.label is None and task != "segment":
        raise _unusable(f"{name}, line {blocks[0].line}", task, "no labels")
    if roles.label is not None and task != "tag":
        tags = {tag for block in blocks for tag in values_of(block, roles.label)}
        if OUTSIDE not in tags and not all(map(is_position_tag, tags)):
            odd = ", ".join(sorted(tag for tag in tags if not is_position_tag(tag))[:3])
            raise _unusable(f"{name}, line {blocks[0].line}", task, f"its labels ({odd}) mark no spans")
    return roles


def _from_blocks(blocks: list[Block], roles: Roles, task: str, skipped: Skipped) -> Annotated:
    read = Annotated([], [])
    for block in blocks:
        sentence, labels = block_sentence(block, roles, task)
        if roles.space is not None and None in map(says_space, values_of(block, roles.space)):
            skipped.add("a space that is not 0 or 1", sentence.text, block.line)
            continue
        if task == "tag" and labels and (not all(labels) or (block.conllu and "_" in labels)):
            skipped.add("a word that has no tag", sentence.text, block.line)
            continue
        if block.opens_document:
            read.document_starts.append(len(read.sentences))
        read.sentences.append(_marked(sentence, labels, task))
    return read


def _marked(sentence: Sentence, labels: Sequence[str] | None, task: str) -> Sentence:
    """With the spans that its tokens' labels stand for."""
    if labels is None or task == "tag":
        return sentence._replace(spans=Spans(sentence.starts, sentence.ends, labels or [WORD] * len(sentence.words)))
    ranges = list(tagged_ranges(labels))
    starts, ends = (
        [sentence.starts[token_range[0]] for token_range in ranges],
        [sentence.ends[token_range[1] - 1] for token_range in ranges],
    )
    if task == "segment":
        words = [sentence.text[start:end] for start, end in zip(starts, ends, strict=True)]
        return _marked(Sentence(sentence.text, words, starts, ends), None, task)
    return sentence._replace(spans=Spans(starts, ends, [label or "SPAN" for _, _, label in ranges]))


def _from_record(record: object, place: str, task: str) -> Sentence:
    """From a mapping, a list of words, or a list of (word, label) or (word, pos, label)."""
    if isinstance(record, Sentence) and record.spans is not None:
        return record
    if isinstance(record, list | tuple) and record and all(isinstance(token, list | tuple) for token in record):
        if {len(token) for token in record} not in ({2}, {3}):
            raise HanlexError(f"{place}: write each token as (word, label) or as (word, pos, label).")
        words, *pos, tags = zip(*record, strict=True)
        record = {"words": words, "pos": pos[0] if pos else None, "labels": None if task == "segment" else tags}
    read = as_item(record, place)
    item = read if isinstance(read, str) else with_offsets(read)
    fields = record if isinstance(record, Mapping) else {}
    if "spans" in fields:
        return _with_spans(item, fields["spans"], place, task)
    if isinstance(item, str):
        raise HanlexError(f'{place}: has a text but no "words" or "spans".')
    if task == "segment":
        is_spaced = "space" in fields or "text" in fields
        return _marked(item if is_spaced else joined(item.words, item.pos), None, task)
    labels = next((fields[key] for key in _LABEL_KEYS if key in fields), item.pos if task == "tag" else None)
    if not (isinstance(labels, list | tuple) and len(labels) == len(item.words) and set(map(type, labels)) <= {str}):
        raise HanlexError(f'{place}: needs "labels", a list with a string for each word.')
    return _marked(item._replace(pos=None) if task == "tag" else item, labels, task)


def _with_spans(item: str | Sentence, given: Any, place: str, task: str) -> Sentence:
    """From a record such as `predict` writes. Without words, entities and chunks are marked on characters."""
    text = item if isinstance(item, str) else item.text
    try:
        spans = sorted((span["start"], span["end"], WORD if task == "segment" else span["label"]) for span in given)
        words = [text[start:end] for start, end, _ in spans]
    except (KeyError, TypeError):
        raise HanlexError(f'{place}: each of the "spans" needs "start" and "end" as numbers, and "label".') from None
    starts, ends = [span[0] for span in spans], [span[1] for span in spans]
    for done, start, end, word in zip([0, *ends], starts, ends, words, strict=False):
        if not (done <= start < end <= len(text) and word == word.strip()):
            raise HanlexError(f"{place}: the span {start} to {end} overlaps another, or is no word of the text.")
    marked = Spans(starts, ends, [str(span[2]) for span in spans])
    if task in ("segment", "tag"):
        return Sentence(text, words, starts, ends, spans=marked)
    if isinstance(item, Sentence) and set(starts) <= set(item.starts) and set(ends) <= set(item.ends):
        return item._replace(spans=marked)
    places = [match.start() for match in re.finditer(r"\S", text)]
    return Sentence(text, [text[place] for place in places], places, [place + 1 for place in places], spans=marked)


def _unusable(place: str, task: str, cause: str) -> HanlexError:
    expected = _EXPECTED.get(
        task, "a token and its BIO or BIOES label on each line, and an empty line between sentences"
    )
    return HanlexError(f"{place}: {cause}. Expected {expected}. --columns chooses among several columns.")
