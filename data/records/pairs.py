"""Pairs of a source and its accepted targets, as in a two-column list of names."""

from collections.abc import Sequence
from typing import NamedTuple

from hanlex.data.formats.columns import read_fields
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.formats.rows import Row
from hanlex.text.unicode import comparable, main_script

SOURCE_HEADINGS = ("source", "src", "input")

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


def read_pair_rows(source: Source, options: ReadOptions) -> list[Row]:
    return read_fields(source, _FIELDS, options, _is_header)


def read_pairs(source: Source, options: ReadOptions) -> list[Pair]:
    """One pair for each distinct source, in the order of the file. Rows that share a source add targets."""
    grouped: dict[str, tuple[str, dict[str, str]]] = {}
    for row in read_pair_rows(source, options):
        text, target = row.cells
        _, targets = grouped.setdefault(comparable(text), (text, {}))
        targets.setdefault(comparable(target), target)
    return [Pair(text, tuple(targets.values())) for text, targets in grouped.values()]


def reversed_pairs(pairs: Sequence[Pair]) -> list[Pair]:
    return [Pair(target, (pair.source,)) for pair in pairs for target in pair.targets]


def latin_first(pairs: Sequence[Pair]) -> list[Pair]:
    """Turned round if it is the targets that are in the Latin script."""
    sources, targets = main_script(pair.source for pair in pairs), main_script(pair.targets[0] for pair in pairs)
    return reversed_pairs(pairs) if sources != targets == "LATIN" else list(pairs)


def describe_pairs(pairs: Sequence[Pair]) -> dict[str, object]:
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
