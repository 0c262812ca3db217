"""Lists of words, each perhaps with a label: user dictionaries, gazetteers and seed names."""

from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.core.files import PathLike
from hanlex.data.formats.delimited import cut_at_tabs, read_delimited
from hanlex.data.formats.headers import Header, find_header
from hanlex.data.formats.json_rows import looks_like_json
from hanlex.data.formats.reading import Tables, as_tables, read_whole, source_name
from hanlex.data.formats.rows import Row, Skipped
from hanlex.data.formats.spaced_entries import cut_spaced_entries
from hanlex.text.phrases import LONGEST_ENTRY

JIEBA = "jieba"  # in place of a file

_HEADINGS = {
    "text": ("entity", "text", "entry", "term", "names", "name", "words", "word"),
    "label": ("tag", "pos", "category", "type", "label"),
    "frequency": ("freq", "count", "frequency"),
    "is_word": ("isword",),
}


class Entry(NamedTuple):
    text: str
    label: str = ""
    frequency: int = 0


def read_word_list(path: PathLike) -> list[Entry]:
    if path == JIEBA:
        return [Entry(word, tag, int(count)) for word, count, tag in map(str.split, jieba_dictionary())]
    return entries_of(read_whole(path), source_name(path))


def entries_of(content: Tables | list[str], name: str) -> list[Entry]:
    """The rows that a table marks with `is_word` as false are passed over."""
    rows = [Row(line, [cell.strip() for cell in cells]) for line, cells in _rows(content, name) if any(cells)]
    columns: dict[str, int] = {}
    if header := find_header(rows, _HEADINGS, _is_header):
        columns, rows = header.columns, rows[header.position + 1 :]
    entries, skipped = [], Skipped()
    for line, cells in rows:
        named = {field: cells[column] for field, column in columns.items() if column < len(cells)}
        if not columns:
            named = {"frequency" if cell.isdecimal() else "label": cell for cell in cells[:0:-1] if cell}
            named["text"] = cells[0]
        text, frequency = named.get("text", ""), named.get("frequency", "")
        if not 0 < len(text) <= LONGEST_ENTRY:
            skipped.add(f"no word, or one of more than {LONGEST_ENTRY} characters", " ".join(cells), line)
        elif named.get("is_word", "").lower() not in ("false", "no", "0"):
            entries.append(Entry(text, named.get("label", ""), int(frequency[:18]) if frequency.isdecimal() else 0))
    skipped.report(name)
    if not entries and "is_word" not in columns:
        raise HanlexError(f"{name}: holds no words. Write one on each line, with its label after a tab if it has one.")
    return entries


def _is_header(header: Header) -> bool:
    """A lone heading such as "name" counts only on the first row, since further down it is an entry."""
    is_only_cell = header.position == 0 and len(header.cells) == 1
    return "text" in header.columns and (len(header.columns) > 1 or is_only_cell)


def _rows(content: Tables | list[str], name: str) -> Sequence[Row]:
    if isinstance(content, Tables) or looks_like_json(content):
        return max(as_tables(content, name), key=lambda table: len(table.rows)).rows
    lines = ["" if line.startswith("# ") else line for line in content]
    filled = [line for line in lines if line.strip()]
    if any("\t" in line.strip() for line in filled):
        return cut_at_tabs(lines, name)
    if any(sum(mark in line for line in filled) > max(0.9 * len(filled), 1) for mark in ",;"):
        return read_delimited(lines, name).rows
    return [Row(number, cells) for number, cells in enumerate(cut_spaced_entries(lines, name), 1)]


def read_lemmas(path: PathLike) -> dict[str, str]:
    """By word and tag, with a tab between."""
    name = source_name(path)
    rows = [
        row for row in max(as_tables(read_whole(path), name), key=lambda table: len(table.rows)).rows if any(row.cells)
    ]
    if odd := next((row for row in rows if len(row.cells) != 3 or not all(map(str.strip, row.cells))), None):
        raise HanlexError(f"{name}, line {odd.line}: expected a word, its tag and its lemma, with tabs between.")
    return {f"{word.strip()}\t{tag.strip()}": lemma.strip() for _, (word, tag, lemma) in rows}


def jieba_dictionary() -> list[str]:
    """Lines of a word, its frequency and its tag."""
    module = import_extra("jieba", "chinese", "This needs jieba's dictionary")
    return (files(module) / "dict.txt").read_text(encoding="utf-8").splitlines()
