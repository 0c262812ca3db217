"""Pairs of a source and its accepted targets, as in a two-column list of names."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from hanlex.data.formats.columns import read_fields
from hanlex.data.formats.file_lists import listed_files
from hanlex.data.formats.headers import find_header, plain_heading
from hanlex.data.formats.json_rows import json_records, looks_like_json, tabulate
from hanlex.data.formats.pronouncing_lexicon import lexicon_table, looks_like_lexicon
from hanlex.data.formats.reading import ReadOptions, Source, Tables, as_tables, read_tables, read_whole, source_name
from hanlex.data.formats.rows import Row, Table
from hanlex.text.unicode import comparable, main_script, usual_spelling

SOURCE_HEADINGS = ("source", "src", "input")

ORIGIN_HEADINGS = ("origin", "language_of_origin", "source_language", "language", "lang", "어원", "언어")
_FIELDS = {"source": SOURCE_HEADINGS, "target": ("target", "targets", "tgt", "trg", "output")}
_COMMON_HEADINGS = frozenset(
    """
    name names word term original foreign latin roman romanized spelling transliteration translation
    en eng english ko kor korean hangul hangeul zh chinese hanzi ja japanese katakana ru russian
    영어 영문 영문명 원어 원어표기 로마자 이름 한국어 한글 한글명 한글표기 국문 표기 중국어 일본어
    英文 英语 英語 英文名 原文 原名 外文 中文 汉语 漢語 中文名 译名 譯名 译文 譯文 音译 音譯 日本語 カタカナ
    """.split()  # noqa: SIM905
)


class Pair(NamedTuple):
    source: str
    targets: tuple[str, ...]


class OriginPair(NamedTuple):
    """A name whose language of origin is given."""

    source: str
    targets: tuple[str, ...]
    origin: str


NamePair = Pair | OriginPair


def origin_of(pair: NamePair) -> str:
    return pair.origin if isinstance(pair, OriginPair) else ""


def plain_origin(code: str) -> str:
    """In lower case, and empty where it says that the language is not known."""
    code = code.strip().lower().replace("_", "-")
    return "" if code in ("und", "unknown", "auto", "-", "?") else code


def pair_tables(source: Source, options: ReadOptions) -> Tables:
    """A pronouncing dictionary gives its words with their phonemes, and one JSON object its keys with their values."""
    name = source_name(source)
    if isinstance(source, Mapping):
        return Tables([_table_of(source, name)])
    if not isinstance(source, str | os.PathLike):
        return read_tables(source)
    return tables_of_pairs(read_whole(source, options.encoding, ["pairs"], options), name, options)


def tables_of_pairs(content: Tables | list[str], name: str, options: ReadOptions) -> Tables:
    if isinstance(content, Tables):
        return content
    if looks_like_lexicon(content):
        return Tables([lexicon_table(content, name)])
    if looks_like_json(content) and not options.columns:
        records = [record for _, record in islice(json_records(content, name), 2)]
        if len(records) == 1 and isinstance(only := records[0], dict) and _is_dictionary(only):
            return Tables([_table_of(only, name)])
    return as_tables(content, name)


def _is_dictionary(record: Mapping[str, object]) -> bool:
    """Else it is one record, whose keys are headings."""
    headings = {*_COMMON_HEADINGS, *chain.from_iterable(_FIELDS.values())}
    return 2 * sum(plain_heading(key) in headings for key in record) < min(len(record), 4 + len(record) // 5)


def _table_of(dictionary: Mapping[str, object], name: str) -> Table:
    return tabulate(enumerate(({"source": key, "target": value} for key, value in dictionary.items()), 1), name)


def read_pair_rows(
    source: Source, options: ReadOptions, optional: Mapping[str, Sequence[str]] | None = None
) -> list[Row]:
    """A row has one more cell for each `optional` field, which is empty unless a heading names the field."""
    if files := listed_files(source):
        return [row for path in files for row in read_pair_rows(path, options, optional)]
    tables = pair_tables(source, options)
    rows = read_fields(tables, _FIELDS, options, _is_header)
    if not optional:
        return rows
    more = _optional_cells(tables, rows[0], optional)
    return [Row(row.line, row.cells + more.get(row.line, [""] * len(optional))) for row in rows]


def read_pairs(source: Source, options: ReadOptions) -> list[Pair]:
    """One pair for each distinct source, in the order of the file. Rows that share a source add targets."""
    return [
        Pair(text, targets)
        for text, targets, _ in _grouped([*row.cells, ""] for row in read_pair_rows(source, options))
    ]


def read_name_pairs(source: Source, options: ReadOptions) -> list[NamePair]:
    """The same for each source and origin."""
    rows = read_pair_rows(source, options, {"origin": ORIGIN_HEADINGS})
    return [pair if pair.origin else Pair(*pair[:2]) for pair in _grouped(row.cells for row in rows)]


def _grouped(rows: Iterable[Sequence[str]]) -> list[OriginPair]:
    grouped: dict[tuple[str, str], tuple[str, dict[str, str]]] = {}
    for text, target, origin in rows:
        _, targets = grouped.setdefault((comparable(text), plain_origin(origin)), (text, {}))
        targets.setdefault(comparable(target), target)
    return [OriginPair(text, tuple(targets.values()), origin) for (_, origin), (text, targets) in grouped.items()]


def _optional_cells(tables: Tables, first: Row, optional: Mapping[str, Sequence[str]]) -> dict[int, list[str]]:
    """By line, from the table that the first pair came from. A column that holds a side of the pair does not count."""
    for table in tables:
        header = find_header(table.rows, optional, lambda header: bool(header.columns))
        if header is None:
            continue
        rows = {
            line: dict(enumerate(usual_spelling(cell).strip() for cell in cells))
            for line, cells in reversed(header.rows_below(table.rows))
        }
        if set(first.cells) <= set(rows.get(first.line, {}).values()):
            columns = {
                field: column
                for field, column in header.columns.items()
                if rows[first.line].get(column) not in first.cells
            }
            return {line: [cells.get(columns.get(field, -1), "") for field in optional] for line, cells in rows.items()}
    return {}


def reversed_pairs(pairs: Sequence[NamePair]) -> list[Pair]:
    return [Pair(target, (pair.source,)) for pair in pairs for target in pair.targets]


def latin_first(pairs: Sequence[NamePair]) -> list[Pair]:
    """Turned round if it is the targets that are in the Latin script."""
    sources, targets = main_script(pair.source for pair in pairs), main_script(pair.targets[0] for pair in pairs)
    return (
        reversed_pairs(pairs) if sources != targets == "LATIN" else [Pair(pair.source, pair.targets) for pair in pairs]
    )


def describe_pairs(pairs: Sequence[NamePair]) -> dict[str, object]:
    targets = [target for pair in pairs for target in pair.targets]
    return {
        "pairs": len(targets),
        "sources_with_several_targets": sum(len(pair.targets) > 1 for pair in pairs),
        "sources_of_several_words": sum(" " in pair.source for pair in pairs),
        "source_script": (main_script(pair.source for pair in pairs) or "none").lower(),
        "target_script": (main_script(targets) or "none").lower(),
        "first_pair": f"{pairs[0].source} → {pairs[0].targets[0]}",
    }


def _is_header(first: list[str], below: list[list[str]]) -> bool:
    """Headings are known words, or are written in one script above columns that are written in two."""
    if all(plain_heading(cell) in _COMMON_HEADINGS for cell in first):
        return True
    scripts_below = {main_script(column) for column in zip(*below, strict=True)}
    return len(scripts_below) == 2 and main_script(first[0]) == main_script(first[1])
