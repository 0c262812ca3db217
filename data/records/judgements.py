"""Queries with the grades of their documents: from a BEIR set, TREC's qrels, JSON Lines or a table."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from hanlex.core.errors import HanlexError
from hanlex.data.formats.columns import named_columns
from hanlex.data.formats.fields import field_of
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.json_rows import json_records, looks_like_json
from hanlex.data.formats.reading import ReadOptions, Source, Tables, as_tables, read_whole, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.collection import beir_file, read_collection
from hanlex.data.records.text_items import TEXT_HEADINGS

ITSELF = "itself"  # in a query that is being scored: its id

_DOCUMENT = ("relevant", "corpusid", "docid", "documentid", "docno", "id")
_FIELDS = {
    "document": _DOCUMENT,
    "query_id": ("queryid", "qid", "topic"),
    "query": ("query", *TEXT_HEADINGS),
    "grade": ("score", "grade", "relevance", "rel", "label"),
}
_TREC_LINE = re.compile(r"\s*(\S+)\s+(?:0|Q0)\s+(\S+)\s+(-?\d+)\s*")
_SPACE = re.compile(r"\s")


class Judged(NamedTuple):
    text: str
    grades: dict[str, int]  # by document id
    id: str = ""

    @property
    def item(self) -> str | dict[str, str]:
        """As in BEIR, a query that is itself a document is left out of its ranking, unless that is its answer."""
        return {"text": self.text, ITSELF: self.id} if self.id and self.grades.get(self.id, 0) <= 0 else self.text

    def __repr__(self) -> str:
        """As an unfinished run of format 1 has fingerprinted it."""
        return f"Judged(text={self.text!r}, grades={self.grades!r})"


def is_same_text(query: str, document: str) -> bool:
    """An id alone does not tell, since many sets number both from 1. The document may add a title."""
    own, other = ("".join(text.lower().split()) for text in (query, document))
    return own in other and 2 * len(own) >= len(other)


class _Judgement(NamedTuple):
    line: int
    query: str  # its text, or its id
    by_id: bool
    document: str
    grade: object


def as_trec_id(name: str) -> str:
    """TREC's files are cut at white space, so that is written as in a URL."""
    return _SPACE.sub(lambda space: quote(space[0]), name)


@of_each_file
def read_judged(source: Source, options: ReadOptions) -> list[Judged]:
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if path and is_folder(path) and not (path := beir_file(path / "qrels", "test")):
        raise HanlexError(f"{source}: has no qrels/test.tsv. Name the file of judgements.")
    name = source_name(path or source)
    judgements = list(_read_file(path, options) if path else _from_records(enumerate(source, 1), name))  # type: ignore[arg-type]
    if not judgements:
        raise HanlexError(f"{name}: holds no judgements. Each needs a query and the id of a relevant document.")
    texts = _query_texts(path, name, options) if judgements[0].by_id or options.queries else None
    grouped: dict[str, dict[str, int]] = {}
    for line, query, _, document, grade in judgements:
        try:
            grouped.setdefault(query, {})[document] = int(float(str(grade)))
        except (ValueError, OverflowError):
            raise HanlexError(f"{name}, line {line}: the grade {grade!r} is not a number.") from None
    if texts is None:
        return [Judged(*pair) for pair in grouped.items()]
    skipped = Skipped()
    for query in grouped.keys() - texts.keys():
        skipped.add("no text among the queries", query)
    skipped.report(name, "query id")
    if not (judged := [Judged(texts[query], grades, query) for query, grades in grouped.items() if query in texts]):
        raise HanlexError(f"{name}: none of its query ids is among the queries. Name their file with --queries.")
    return judged


def _query_texts(path: Path | None, name: str, options: ReadOptions) -> dict[str, str]:
    near = (beir_file(folder, "queries") for folder in (path.resolve().parents[:2] if path else ()))
    if not (file := options.queries or next(filter(None, near), None)):
        raise HanlexError(f"{name}: names its queries by id. Give the file of their texts with --queries.")
    return {query.id: query.text for query in read_collection(file, ReadOptions(options.encoding))}


def _read_file(path: Path, options: ReadOptions) -> Iterator[_Judgement]:
    content, name = read_whole(path, options.encoding), source_name(path)
    if not isinstance(content, Tables):
        if looks_like_json(content):
            yield from _from_records(json_records(content, name), name)
            return
        if _TREC_LINE.fullmatch(next(filter(str.strip, content), "")):
            for number, line in enumerate(content, 1):
                if match := _TREC_LINE.fullmatch(line):
                    yield _Judgement(number, match[1], True, match[2], match[3])
                elif line.strip():
                    raise HanlexError(f"{name}, line {number}: expected a query id, 0, a document id and a grade.")
            return
    table = as_tables(content, name)[0]
    asked = dict(zip(("query", "document", "grade"), (options.columns or "").split(","), strict=False))
    columns, rows = named_columns(table, _FIELDS | {field: [column] for field, column in asked.items() if column})
    if options.columns and all(column.isdecimal() for column in asked.values()):
        columns, rows = {field: int(column) - 1 for field, column in asked.items()}, named_columns(table, _FIELDS)[1]
    elif options.columns and not columns.keys() >= asked.keys():
        raise HanlexError(f"{name}: no columns named {options.columns}. Name the query, the document and any grade.")
    rows = [row for row in rows if any(cell.strip() for cell in row.cells)]
    if not columns:
        are_ids = all(row.cells[0].isascii() and re.fullmatch(r"\S*\d\S*", row.cells[0]) for row in rows)
        columns = {"query_id" if are_ids else "query": 0, "document": 1, "grade": 2}
    cells = (
        (line, {field: "".join(row[column : column + 1]).strip() for field, column in columns.items()})
        for line, row in rows
    )
    named = ((line, {_FIELDS[field][0]: cell for field, cell in row.items() if cell}) for line, row in cells)
    yield from _from_records(named, name)


def _from_records(records: Iterable[tuple[int, Any]], name: str) -> Iterator[_Judgement]:
    return chain.from_iterable(_from_record(record, line, name) for line, record in records)


def _from_record(record: object, line: int, name: str) -> Iterator[_Judgement]:
    if isinstance(record, Sequence) and not isinstance(record, str) and len(record) == 2:
        record = {"query": record[0], "relevant": record[1]}
    values = {
        field: field_of(record, names) if isinstance(record, Mapping) else None for field, names in _FIELDS.items()
    }
    query, documents = values["query_id"] if values["query"] is None else values["query"], values["document"]
    if query is None or documents is None or (isinstance(record, Mapping) and documents is record.get("_id")):
        raise HanlexError(
            f"{name}, line {line}: expected a query and its relevant documents, such as "
            '{"query": "...", "relevant": ["id"]}. For a BEIR set, name its folder or a file in qrels.'
        )
    if not isinstance(documents, Mapping):
        grade = 1 if values["grade"] is None else values["grade"]
        documents = dict.fromkeys(
            map(str, documents if isinstance(documents, list | tuple | set) else [documents]), grade
        )
    for document, grade in documents.items():
        yield _Judgement(line, str(query), values["query"] is None, str(document), grade)
