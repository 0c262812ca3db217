"""Texts with a class each."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.columns import stream_fields
from hanlex.data.formats.folders import is_folder, read_folder
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.id_columns import are_addresses, are_ids
from hanlex.data.formats.lines import whole_records
from hanlex.data.formats.reading import (
    ReadOptions,
    Source,
    Tables,
    open_content,
    read_tables,
    source_name,
    stream_tables,
)
from hanlex.data.formats.rows import Row, Skipped, Table
from hanlex.data.records.label_spellings import Spellings
from hanlex.data.records.text_items import TEXT_HEADINGS
from hanlex.text.unicode import main_script, usual_spelling

_LABEL_HEADINGS = (
    *("label", "labels", "class", "category", "intent", "topic", "sentiment", "tag", "target"),
    *("라벨", "레이블", "분류", "범주", "카테고리", "标签", "標籤", "类别", "類別", "分类", "分類"),
)
_FIELDS = {"text": TEXT_HEADINGS, "label": _LABEL_HEADINGS}
_FASTTEXT_LABEL = re.compile(r"(?<!\S)__label__(\S+)")


class Labelled(NamedTuple):
    text: str
    label: str


def read_labelled(source: Source, options: ReadOptions) -> list[Labelled]:
    """A table, fastText's lines, or a folder with a folder for each class."""
    return list(chain.from_iterable(stream_labelled(source, options)))


def stream_labelled(source: Source, options: ReadOptions) -> Iterator[list[Labelled]]:
    name = source_name(source)
    if not isinstance(source, str | os.PathLike):
        parts = iter([read_tables(source)])
    elif is_folder(source):
        yield _read_class_folders(Path(source), options.encoding)
        return
    elif isinstance(content := open_content(source, options.encoding), Tables):
        parts = iter([content])
    else:
        first = next(content, [])
        is_fasttext, lines = _FASTTEXT_LABEL.search(next(filter(str.strip, first), "")), chain([first], content)
        parts = (
            (_fasttext_table(*part, name) for part in whole_records(lines, len))
            if is_fasttext
            else stream_tables(lines, name)
        )
    labels = Spellings()
    for rows in stream_fields(parts, _FIELDS, options, _is_header, guess=_guess_columns):
        labels.learn(row.cells[1] for row in rows)
        yield [Labelled(text, labels[label]) for _, (text, label) in rows]
    labels.report(name)


def describe_labelled(records: Sequence[Labelled]) -> dict[str, object]:
    sizes = Counter(record.label for record in records).most_common()
    return {
        "classes": len(sizes),
        "largest_class": "{} ({:,})".format(*sizes[0]),
        "smallest_class": "{} ({:,})".format(*sizes[-1]),
        "repeated_texts": len(records) - len({record.text for record in records}),
        "mean_characters": round(fmean(len(record.text) for record in records)),
        "script": (main_script(record.text for record in records[:500]) or "none").lower(),
        "first_item": f"{records[0].text[:60]} → {records[0].label}",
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
    is_code = [are_addresses(cells[column]) or are_ids(cells[column]) for column in range(width)]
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
