"""Texts with a class each, or with several."""

import logging
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.class_names import features_beside, named_labels
from hanlex.data.formats.columns import stream_fields
from hanlex.data.formats.file_lists import parts_of
from hanlex.data.formats.folders import is_folder, read_folder
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.id_columns import ID_HEADINGS, are_addresses, are_ids
from hanlex.data.formats.json_rows import Numbered, looks_like_json, stream_json_records, tabulate
from hanlex.data.formats.json_shapes import is_set_aside, numbered_records, with_label, yes_or_no_label
from hanlex.data.formats.label_lists import indicator_columns, label_splitter, with_label_column
from hanlex.data.formats.lines import whole_records
from hanlex.data.formats.reading import (
    ReadOptions,
    Source,
    Tables,
    open_content,
    source_name,
    stream_tables,
)
from hanlex.data.formats.rows import Row, Skipped, Table
from hanlex.data.records.label_spellings import Spellings
from hanlex.data.records.text_items import TEXT_HEADINGS
from hanlex.text.unicode import main_script, usual_spelling

logger = logging.getLogger(__name__)

_LABEL_HEADINGS = (
    *("label", "labels", "class", "category", "intent", "topic", "sentiment", "tag", "target", "tags", "categories"),
    *("라벨", "레이블", "분류", "범주", "카테고리", "标签", "標籤", "类别", "類別", "分类", "分類"),
)
_FIELDS = {"text": TEXT_HEADINGS, "label": _LABEL_HEADINGS}
_FASTTEXT_LABEL = re.compile(r"(?<!\S)__label__(\S+?),?(?!\S)")
_DATE_AND_TIME = re.compile(r"\d{4}[-./]\s?\d\d?[-./]\s?\d\d?\b.{0,24}")


class Labelled(NamedTuple):
    text: str
    label: str

    @property
    def labels(self) -> tuple[str, ...]:
        return (self.label,)


class MultiLabelled(NamedTuple):
    text: str
    labels: tuple[str, ...]


AnyLabelled = Labelled | MultiLabelled


def once_for_each_label(records: Iterable[AnyLabelled]) -> list[Labelled]:
    return [Labelled(record.text, label) for record in records for label in record.labels]


def read_labelled(source: Source, options: ReadOptions) -> list[Labelled]:
    """A table, fastText's lines, or a folder with a folder for each class."""
    return once_for_each_label(read_label_sets(source, options))


def stream_labelled(source: Source, options: ReadOptions) -> Iterator[list[Labelled]]:
    return map(once_for_each_label, _stream(source, options))


def read_label_sets(source: Source, options: ReadOptions) -> list[AnyLabelled]:
    """As `read_labelled`, but a text with several labels is one record."""
    records = [record for part in parts_of(source) for batch in _stream(part, options) for record in batch]
    return list(_as_sets(records, source_name(source))) if options.multi_label else records


def _as_sets(records: Sequence[AnyLabelled], name: str) -> Iterator[MultiLabelled]:
    """Rows with the same text are joined. Where the file has lists of its own, a name is never cut."""
    has_lists = any(len(record.labels) > 1 for record in records)
    split = label_splitter([] if has_lists else list({label for record in records for label in record.labels}))
    by_text: dict[str, list[str]] = defaultdict(list)
    for record in records:
        by_text[record.text] += chain.from_iterable(map(split, record.labels))
    spellings = Spellings(chain.from_iterable(by_text.values()))
    spellings.report(name)
    if unlabelled := sum(not labels for labels in by_text.values()):
        logger.warning("%s: %s texts have no label, so they count as examples of none.", name, f"{unlabelled:,}")
    for text, labels in by_text.items():
        yield MultiLabelled(text, tuple(dict.fromkeys(spellings[label] for label in labels)))


def _stream(source: Source, options: ReadOptions) -> Iterator[Sequence[AnyLabelled]]:
    if isinstance(source, str | os.PathLike) and is_folder(source):
        yield _read_class_folders(Path(source), options.encoding)
        return
    parts = _tables(source, options)
    if options.multi_label and not options.columns:
        parts = _without_indicators(parts)
    spellings, required = Spellings(), 1 if options.multi_label else None
    for rows in stream_fields(parts, _FIELDS, options, _is_header, guess=_guess_columns, required=required):
        spellings.learn(row.cells[1] for row in rows)
        records: list[AnyLabelled] = []
        for (_, text), own in groupby(rows, lambda row: (row.line, row.cells[0])):
            labels = tuple(dict.fromkeys(spellings[row.cells[1]] for row in own if row.cells[1]))
            if labels or not text.startswith("```"):  # the fence round a table that was pasted from Markdown
                records.append(Labelled(text, labels[0]) if len(labels) == 1 else MultiLabelled(text, labels))
        yield records
    spellings.report(source_name(source))


def _tables(source: Source, options: ReadOptions) -> Iterator[Tables]:
    name = source_name(source)
    if isinstance(source, Tables):
        return iter([source])
    if not isinstance(source, str | os.PathLike):
        return _json_tables([list(numbered_records(source))], name, {}, options)
    if isinstance(content := open_content(source, options.encoding), Tables):
        return iter([content])
    first = next(content, [])
    if looks_like_json(first):
        return _json_tables(stream_json_records(first, content, name), name, features_beside(source), options)
    if _FASTTEXT_LABEL.search(next(filter(str.strip, first), "")):
        return (_fasttext_table(*part, name) for part in whole_records(chain([first], content), len))
    return stream_tables(chain([first], content), name)


def _json_tables(
    batches: Iterable[Numbered], name: str, features: Mapping[str, Any], options: ReadOptions
) -> Iterator[Tables]:
    columns: dict[str, int] = {}
    skipped, asked, is_empty = Skipped(), None, True
    for batch in batches:
        kept = []
        asked = yes_or_no_label([record for _, record in batch]) if asked is None else asked
        for (line, _), record in zip(batch, named_labels((record for _, record in batch), features), strict=True):
            if asked and isinstance(record, dict) and (record.get("answer"), record.get("label")) == ("reject", asked):
                kept.append((line, record | {"label": "" if options.multi_label else f"not {asked}"}))
            elif isinstance(record, dict) and is_set_aside(record):
                skipped.add("no accepted annotation", str(record.get("text", "")), line)
            elif not (isinstance(record, str) and not record.strip()):
                kept.append((line, with_label(record)))
        if kept:
            is_empty = False
            yield Tables([tabulate(kept, name, columns)])
    skipped.report(name)
    if is_empty:
        yield Tables([tabulate([], name)])


def _without_indicators(parts: Iterator[Tables]) -> Iterator[Tables]:
    first = next(parts)
    headings = {plain_heading(cell) for table in first for row in table.rows[:1] for cell in row.cells}
    if len(first) > 1 or not headings.isdisjoint(_LABEL_HEADINGS) or not indicator_columns(first[0]):
        return chain([first], parts)
    rows = first[0].rows + [row for (part,) in parts for row in part.rows[part.has_header :]]
    table = first[0]._replace(rows=rows)
    return iter([Tables([with_label_column(table, columns) if (columns := indicator_columns(table)) else table])])


def describe_labelled(records: Sequence[AnyLabelled]) -> dict[str, object]:
    sizes = Counter(label for record in records for label in record.labels).most_common()
    several = sum(len(record.labels) > 1 for record in records)
    return {
        "classes": len(sizes),
        "largest_class": "{} ({:,})".format(*sizes[0]),
        "smallest_class": "{} ({:,})".format(*sizes[-1]),
        **({"with_several_labels": several} if several else {}),
        "repeated_texts": len(records) - len({record.text for record in records}),
        "mean_characters": round(fmean(len(record.text) for record in records)),
        "script": (main_script(record.text for record in records[:500]) or "none").lower(),
        "first_item": f"{records[0].text[:60]} → {', '.join(records[0].labels)}",
    }


def _read_class_folders(folder: Path, encoding: str | None) -> list[Labelled]:
    records, skipped = [], Skipped()
    for name, text in read_folder(folder, encoding):
        if "/" in name and text:
            records.append(Labelled(usual_spelling(text), usual_spelling(name.partition("/")[0])))
        else:
            skipped.add("no text" if "/" in name else "no class folder", name)
    skipped.report(str(folder), "file")
    if not records:
        raise HanlexError(f"{folder}: holds no texts. Put each class's files in a folder named for it, or name a file.")
    return records


def _fasttext_table(first_line: int, lines: Sequence[str], name: str) -> Tables:
    """A line with several labels gives a row for each."""
    rows = [
        Row(number, [_FASTTEXT_LABEL.sub("", line), label])
        for number, line in enumerate(lines, first_line)
        for label in _FASTTEXT_LABEL.findall(line) or [""]
    ]
    return Tables([Table(name, [Row(0, list(_FIELDS)), *rows], has_header=True)])


def _guess_columns(rows: Sequence[Row]) -> list[int]:
    """By a known heading; otherwise the text is the longest column, and the label the one with the fewest values."""
    top, below = [plain_heading(cell) for cell in rows[0].cells], rows[1:] or rows
    width = max(len(row.cells) for row in rows)
    cells = [[row.cells[column] for row in below if "".join(row.cells[column : column + 1])] for column in range(width)]
    filled = [column for column in range(width) if 2 * len(cells[column]) >= len(below)]
    text, label = ([top.index(name) for name in names if name in top][:1] for names in _FIELDS.values())
    is_code = [are_addresses(own) or are_ids(own) or all(map(_DATE_AND_TIME.fullmatch, own)) for own in cells]
    for column in (column for column, heading in enumerate(top) if heading in ID_HEADINGS):
        is_code[column] = True
    by_length = sorted(filled, key=lambda column: (is_code[column], -len("".join(set(cells[column]))), column))
    text = text or [column for column in by_length if column not in label][:1]
    by_variety = sorted(filled, key=lambda column: (len(set(cells[column])) == 1, len(set(cells[column])), -column))
    return text + (label or [column for column in by_variety if column not in text][:1])


def _is_header(first: list[str], below: list[list[str]]) -> bool:
    """A heading is a known word, or else a label that never comes again, beside a word or two above longer texts."""
    text, label = first
    if plain_heading(text) in TEXT_HEADINGS or plain_heading(label) in _LABEL_HEADINGS:
        return all(label != row[1] for row in below)
    labels = Counter(row[1] for row in below)
    if label in labels or not below:
        return False
    are_numbers = all(name.lstrip("-+").replace(".", "").isdecimal() for name in labels) and label[:1].isalpha()
    is_terse = len(text.split()) <= 2 and 2 * len(text) < fmean(len(row[0]) for row in below)
    return are_numbers or (is_terse and 2 * len(labels) <= len(below))
