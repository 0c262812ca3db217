"""The documents to search: a folder of text files, a BEIR set, JSON Lines, a table, or one on each line."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.columns import named_columns
from hanlex.data.formats.data_frames import is_missing
from hanlex.data.formats.fields import field_of
from hanlex.data.formats.file_lists import listed_files
from hanlex.data.formats.folders import is_folder, read_folder
from hanlex.data.formats.json_rows import looks_like_json, stream_json_records
from hanlex.data.formats.json_shapes import numbered_records
from hanlex.data.formats.reading import (
    Paragraphs,
    ReadOptions,
    Source,
    Tables,
    open_content,
    source_name,
    stream_tables,
)
from hanlex.data.formats.rows import Row, Skipped
from hanlex.data.formats.source import STANDARD_INPUT, is_file
from hanlex.data.records.text_items import ID_HEADINGS, TEXT_HEADINGS
from hanlex.text.unicode import main_script

_FIELDS: dict[str, Sequence[str]] = {
    "text": (*TEXT_HEADINGS, "answer", "passage", "description", "summary", "요약", "초록", "설명", "摘要", "简介"),
    "id": (*ID_HEADINGS, "eid", "pmid", "번호", "문서번호", "编号", "編號"),
    "title": ("title", "제목", "标题", "標題"),
    "concept": ("concept", "focus"),
    "attribute": ("attribute", "qtype"),
    "split": ("split",),
    "year": ("year", "date", "published"),  # these two are for `terms` and `topics`
    "keywords": ("keywords", "terms"),
}
_DOCUMENTS_AT_ONCE = 256
# A list of frequent questions is searched by both sides.
_QUESTION, _ANSWER = ("question", "질문", "问题", "問題"), ("answer", "답변", "答案", "回答")
_FAQ_FIELDS = _FIELDS | {"text": _ANSWER, "title": _QUESTION}
_OWN_TEXT = tuple(heading for heading in (*TEXT_HEADINGS, *_FIELDS["title"]) if heading not in _QUESTION)


class Document(NamedTuple):
    id: str
    text: str  # with its title as the first line
    concept: str = ""  # these two are for training `answer-set`
    attribute: str = ""
    has_title: bool = False
    title: str = ""
    fields: Mapping[str, Any] = {}  # its other columns, as JSON values
    headings: tuple[str, str] = ("", "")  # of the columns of its title and its text

    def __repr__(self) -> str:
        """As an unfinished run of format 1 has fingerprinted it."""
        return (
            f"Document({', '.join(f'{name}={value!r}' for name, value in zip(self._fields[:5], self, strict=False))})"
        )


class Collection(list[Document]):
    concepts: Path | None = None  # the concept network that lies beside a BEIR corpus


def in_order(texts: Sequence[str]) -> list[Document]:
    """With ids that keep each text at its position in an index, which numbers its documents by falling id."""
    return [Document(f"{len(texts) - position:09}", text) for position, text in enumerate(texts)]


def beir_file(folder: Path, stem: str) -> Path | None:
    names = (f"{stem}.{suffix}{packed}" for suffix in ("jsonl", "tsv") for packed in ("", ".gz"))
    return next((folder / name for name in names if is_file(folder / name)), None)


def read_collection(source: Source, options: ReadOptions) -> Collection:
    documents = Collection(chain.from_iterable(stream_collection(source, options)))
    if (path := _corpus_file(source)) and path.name.startswith("corpus."):
        documents.concepts = beir_file(path.parent, "concepts")
    return documents


def stream_collection(source: Source, options: ReadOptions, needs_ids: bool = False) -> Iterator[list[Document]]:
    """Unless they must have ids, documents with none are named by their lines."""
    name, path = source_name(source), _corpus_file(source)
    numbered: Iterable[tuple[int | None, Document]]
    if files := listed_files(source):
        numbered = chain.from_iterable(_of_one_of_several(own, options, needs_ids) for own in files)
    elif path or not isinstance(source, str | os.PathLike):
        name = name if source == STANDARD_INPUT else source_name(path or source)
        records = (
            document_records(source if source == STANDARD_INPUT else path, options)
            if path
            else numbered_records(source)  # type: ignore[arg-type]
        )
        numbered = (
            (line, document_of(record, line, name, options, None if needs_ids else "")) for line, record in records
        )
    else:
        numbered = (
            (None, document_of(pair, None, name, options)) for pair in read_folder(Path(source), options.encoding)
        )
    documents = _distinct(numbered, name)
    while part := list(islice(documents, _DOCUMENTS_AT_ONCE)):
        yield part


def added_documents(source: Source, options: ReadOptions) -> Iterator[Document]:
    """With the columns that the index was built from, unless they have others."""
    if not isinstance(source, str | os.PathLike) and not (source := list(source)):
        return
    if not options.columns and options.columns_if_present and source != STANDARD_INPUT:
        with suppress(HanlexError):
            next(stream_collection(source, trained := replace(options, columns=options.columns_if_present), True))
            options = trained
    yield from chain.from_iterable(stream_collection(source, options, needs_ids=True))


def _corpus_file(source: Source) -> Path | None:
    if not isinstance(source, str | os.PathLike) or listed_files(source):
        return None
    return beir_file(Path(source), "corpus") if is_folder(source) else Path(source)


def _of_one_of_several(path: Path, options: ReadOptions, needs_ids: bool) -> Iterator[tuple[int | None, Document]]:
    """A document with no id of its own is named by its file and line."""
    if is_folder(path):
        yield from ((None, document) for part in stream_collection(path, options, needs_ids) for document in part)
        return
    for line, record in document_records(path, options):
        yield line, document_of(record, line, str(path), options, None if needs_ids else f"{path.as_posix()}:")


def distinct_documents(numbered: Iterable[tuple[int | None, Document]], name: str) -> Collection:
    return Collection(_distinct(numbered, name))


def _distinct(numbered: Iterable[tuple[int | None, Document]], name: str) -> Iterator[Document]:
    seen, skipped = dict[str, int](), Skipped()
    for line, document in numbered:
        if not document.text:
            skipped.add("no text", document.id, line)
        elif document.id not in seen:
            seen[document.id] = hash(document.text)
            yield document
        elif seen[document.id] == hash(document.text):
            skipped.add("the id and text of an earlier one", document.id, line)
        else:
            raise HanlexError(
                f"{name}, line {line}: the id {document.id} is that of another document. Give each its own."
            )
    skipped.report(name, "document")
    if not seen:
        raise HanlexError(f"{name}: holds no document with any text.")


def describe_collection(documents: Sequence[Document]) -> dict[str, object]:
    return {
        "mean_characters": round(fmean(len(document.text) for document in documents)),
        "script": (main_script(document.text[:1000] for document in documents[:500]) or "none").lower(),
        "with_an_attribute": sum(bool(document.attribute) for document in documents),
        "first_item": f"{documents[0].id}: {' '.join(documents[0].text[:60].split())}",
    }


def document_records(path: PathLike, options: ReadOptions, keeps_blanks: bool = False) -> Iterator[tuple[int, Any]]:
    """Texts, pairs of an id and a text, or mappings; each with its line."""
    name, content = source_name(path), open_content(path, options.encoding, options.taking("prose", "documents"))
    if isinstance(content, Paragraphs) and not options.columns:
        yield from enumerate(chain.from_iterable(content), 1)
        return
    if not isinstance(content, Tables):
        first = next(content, [])
        batches = chain([first], content)
        if looks_like_json(first):
            records = chain.from_iterable(stream_json_records(first, content, name))
            yield from (
                (number, record)
                for number, record in records
                if keeps_blanks or not isinstance(record, str) or record.strip()
            )
            return
        if not (options.columns or _is_table(first)):
            yield from (
                (number, line)
                for number, line in enumerate(chain.from_iterable(batches), 1)
                if keeps_blanks or line.strip()
            )
            return
        parts = stream_tables(batches, name)
    else:
        parts = iter([content])
    yield from _table_records(next(parts), (row for (part,) in parts for row in part.rows), options)


def _is_table(lines: Sequence[str]) -> bool:
    sample = [line for line in lines[:200] if line.strip()]
    if 2 * sum("\t" in line.strip() for line in sample) > len(sample):
        return True
    cells = (dict.fromkeys(line.replace(";", ",").split(","), "") for line in sample[:3])
    headings = (*_FIELDS["text"], *_FIELDS["title"], *_ANSWER)
    return any(len(row) > 1 and field_of(row, headings) is not None for row in cells)


@lru_cache(maxsize=64)
def _fields_for(headings: tuple[str, ...]) -> dict[str, Sequence[str]]:
    question, answer, own = (
        field_of(dict.fromkeys(headings, True), names) for names in (_QUESTION, _ANSWER, _OWN_TEXT)
    )
    return _FAQ_FIELDS if question and answer and not own else _FIELDS


def _table_records(tables: Tables, later: Iterator[Row], options: ReadOptions) -> Iterator[tuple[int, Any]]:
    table = max(tables, key=lambda sheet: len(sheet.rows))
    asked = _asked(options)
    top = next((row.cells for row in table.rows if sum(map(bool, row.cells)) > 1), [])
    fields = _FIELDS if asked else _fields_for(tuple(top))
    columns, rows = named_columns(table, fields | {field: [name] for field, name in asked.items()})
    is_titled = not (columns or asked) and field_of(dict.fromkeys(top, True), _FIELDS["title"])
    if is_titled and sum(field_of({cell: True}, _FIELDS["id"]) is None for cell in top) == 1:
        columns, rows = named_columns(table, {"text": _FIELDS["title"], "id": _FIELDS["id"]})
    elif is_titled:
        raise HanlexError(
            f"{table.name}: none of its columns ({', '.join(top[:12])}) is known to be the text. "
            "Name them with --columns: the text; or the id and the text; or id, title and text."
        )
    if asked and all(name.isdecimal() and int(name) for name in asked.values()):
        columns = {field: int(name) - 1 for field, name in asked.items()}
        rows = named_columns(table, _FIELDS)[1]
    elif not columns.keys() >= asked.keys():
        raise HanlexError(f"{table.name}: no columns named {options.columns}. Give --columns as headings or numbers.")
    above = [row for row in table.rows if not rows or row.line < rows[0].line]
    header = above[-1].cells if above and columns else []
    own = {columns[field] for field in ("id", "title", "text") if field in columns}
    others = {heading.strip(): column for column, heading in enumerate(header) if column not in own and heading.strip()}
    title, text = ("".join(header[columns[field] :][:1]) if field in columns else "" for field in ("title", "text"))
    for line, cells in chain(rows, later):
        if cells == header or not any(cell.strip() for cell in cells):
            continue
        if columns:
            record = _TableRecord(
                (asked.get(field, field), "".join(cells[column : column + 1])) for field, column in columns.items()
            )
            record.others = {
                name: cells[column] for name, column in others.items() if "".join(cells[column : column + 1])
            }
            record.headings = title, text
            yield line, record
        else:
            yield line, (cells[0], "\n".join(cells[1:])) if any(cells[1:]) else cells[0]


class _TableRecord(dict[str, str]):
    """The known fields of a row, under their usual names."""

    others: dict[str, str]  # all but the id, the title and the text, by their headings
    headings: tuple[str, str]


def _asked(options: ReadOptions) -> dict[str, str]:
    names = [name.strip() for name in options.columns.split(",")] if options.columns else []
    if len(names) > 3:
        raise HanlexError(f"--columns {options.columns}: name the text; or the id and the text; or id, title and text.")
    return dict(zip(([], ["text"], ["id", "text"], ["id", "title", "text"])[len(names)], names, strict=True))


def document_of(record: object, line: int | None, name: str, options: ReadOptions, prefix: str | None = "") -> Document:
    """Where `prefix` is None, it must have an id."""
    if isinstance(record, Document):
        return record
    values: dict[str, Any] = {"text": record} if isinstance(record, str) else {}
    others, headings = {}, ("", "")
    if isinstance(record, Mapping):
        keys = _keys_of(tuple(record), options)
        values = {field: record.get(key) for field, key in keys.items()}
        if isinstance(record, _TableRecord):
            others, headings = record.others, record.headings
        else:
            own = [keys.get(field, "") for field in ("title", "text", "id")]
            others = {
                str(key): _as_json(value) for key, value in record.items() if key not in own and not is_missing(value)
            }
            headings = str(own[0]), str(own[1])
        values["text"] = (
            ""
            if values.get("text") is None and (values.get("title") or keys.get("text") in record)
            else values.get("text")
        )
    elif isinstance(record, list | tuple) and len(record) == 2:
        values = {"id": record[0], "text": record[1]}
    if not isinstance(values.get("text"), str):
        raise HanlexError(
            f'{name}, line {line}: expected an object with text under "text", and perhaps "id" and "title". '
            "Name other keys with --columns."
        )
    cells = {field: "" if values.get(field) is None else str(values[field]).strip() for field in _FIELDS}
    text = f"{cells['title']}\n{cells['text']}".strip()
    if len(text) > limits.ITEM_CHARACTERS:
        raise limits.item_too_long(f"{name}, line {line}")
    labels = (cells["concept"], cells["attribute"]) if cells["split"].lower() in ("", "train") else ("", "")
    if prefix is None and not cells["id"]:
        raise HanlexError(f'{name}, line {line}: has no "id", by which a document is added or replaced. Give each one.')
    return Document(
        cells["id"] or f"{prefix}{line}", text, *labels, bool(cells["title"]), cells["title"], others, headings
    )


@lru_cache(maxsize=64)
def _keys_of(keys: tuple[Any, ...], options: ReadOptions) -> dict[str, Any]:
    """The key of each field that a record has."""
    fields = _FIELDS if options.columns else _fields_for(tuple(map(str, keys)))
    found = {field: field_of({key: key for key in keys}, headings) for field, headings in fields.items()}
    return {field: key for field, key in found.items() if key is not None} | _asked(options)


def _as_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _as_json(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return list(map(_as_json, value))
    if is_missing(value):
        return None
    value = value.item() if hasattr(value, "item") else value  # NumPy's numbers
    is_plain = isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_plain else value.isoformat() if hasattr(value, "isoformat") else str(value)
