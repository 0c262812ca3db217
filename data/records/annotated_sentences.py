"""Annotated sentences, from a file in any of their formats or from records in memory."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats import token_blocks
from hanlex.data.formats.brackets import Parsed, looks_like_brackets, parse_brackets
from hanlex.data.formats.class_names import features_beside, named_labels
from hanlex.data.formats.column_roles import Roles, choose_roles, guess_roles, says_space, values_of
from hanlex.data.formats.file_lists import parts_of
from hanlex.data.formats.json_rows import json_records, looks_like_json
from hanlex.data.formats.json_shapes import is_set_aside, numbered_records
from hanlex.data.formats.lines import after_last_blank, whole_records
from hanlex.data.formats.reading import ReadOptions, Source, Tables, open_content, read_whole, source_name
from hanlex.data.formats.recognition import Holds
from hanlex.data.formats.rows import Row, Skipped
from hanlex.data.formats.token_blocks import CONLLU_COLUMNS, Block, Format
from hanlex.data.records.sentence_records import sentence_of_record, why_no_spans, with_labels
from hanlex.data.records.tree_transforms import cleaned
from hanlex.text.sentences import (
    Sentence,
    found_in,
    joined,
    sentence_of,
)

_EXPECTED = {
    "segment": "words separated by spaces, word/tag, CoNLL-U or CoNLL columns",
    "tag": "word/tag, CoNLL-U, or a word and its tag on each line",
}


class Annotated(NamedTuple):
    sentences: list[Sentence]
    document_starts: list[int]  # empty if the file marks none


def read_sentences(source: Source, options: ReadOptions, task: str) -> list[Sentence]:
    parts = (
        read_annotated(load(part, options.encoding), source_name(part), options, task) for part in parts_of(source)
    )
    return [sentence for part in parts for sentence in part.sentences]


def stream_sentences(path: PathLike, options: ReadOptions, task: str) -> Iterator[list[Sentence]]:
    """As `read_sentences`, in parts. The first decides the format and the columns."""
    name, content = source_name(path), open_content(path, options.encoding, ["annotation"])
    first = [] if isinstance(content, Tables) else next(content, [])
    if isinstance(content, Tables) or not first or looks_like_json(first) or _is_read_whole(first):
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


def load(source: Source, encoding: str | None, takes: Sequence[Holds] = ()) -> Tables | list[Any]:
    """A workbook's sheets, a file's lines, or the records."""
    if not isinstance(source, str | os.PathLike):
        return [record for _, record in numbered_records(source)]
    content = read_whole(source, encoding, ["annotation", *takes])
    if isinstance(content, Tables) or not looks_like_json(content) or not (features := features_beside(source)):
        return content
    return list(named_labels((record for _, record in json_records(content, source_name(source))), features))


def _is_read_whole(first: list[str]) -> bool:
    """Where no blank line ends a sentence."""
    file_format = token_blocks.find_format(first)
    return (
        file_format == "sejong"
        or looks_like_brackets(first)
        or (file_format == "conll" and not after_last_blank(first))
    )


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
        read = Annotated([], [])
        for number, record in records:
            if isinstance(record, Mapping) and is_set_aside(record):
                skipped.add("no annotation that was accepted", str(record.get("text", "")), number)
            else:
                read.sentences.append(sentence_of_record(record, f"{name}, record {number}", task, options))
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
    if not (has_rows or given) and looks_like_brackets(content) and "\t" not in "".join(content[:50]):
        return (), [
            _leaves(parsed)
            for parsed in parse_brackets(content, name, skipped=skipped)
            if cleaned(parsed.tree).children
        ]
    file_format = "conll" if has_rows else given or token_blocks.find_format(content)
    if file_format == "conllu":
        return CONLLU_COLUMNS, list(token_blocks.conllu_blocks(content, skipped, first_line))
    if file_format == "conll":
        rows = content if has_rows else token_blocks.cut_rows(content, name, first_line)
        headings, rows = token_blocks.split_header(rows, skipped)
        return headings, list(token_blocks.column_blocks(rows, skipped, width))
    return (), list(token_blocks.line_blocks(content, file_format, skipped, first_line))


def _leaves(parsed: Parsed) -> Block:
    leaves = cleaned(parsed.tree).leaves()
    words, tags = [leaf.word for leaf in leaves], [leaf.label for leaf in leaves]
    spaces = [*(not leaf.glued for leaf in leaves[1:]), False] if parsed.notation == "sejong" else None
    return Block(1, [words, tags], placed=sentence_of(words, tags, spaces))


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
    if block.placed:
        return block.placed._replace(pos=pos), labels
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
        if cause := why_no_spans(tags):
            raise _unusable(f"{name}, line {blocks[0].line}", task, cause)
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
        read.sentences.append(with_labels(sentence, labels, task))
    return read


def _unusable(place: str, task: str, cause: str) -> HanlexError:
    expected = _EXPECTED.get(
        task, "a token and its BIO or BIOES label on each line, and an empty line between sentences"
    )
    return HanlexError(f"{place}: {cause}. Expected {expected}. --columns chooses among several columns.")
