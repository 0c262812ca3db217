"""Preparing sentences in Hangul and in mixed script, from headnotes that print both, as in 헌법(憲法)."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

from hanlex.data.public.upstream import Prepared, Upstream, as_table, by_split

_HANJA = "[\u3400-\u9fff\uf900-\ufaff]"
_BRACKETED_HANJA = re.compile(rf"\(({_HANJA}+)\)")
_HEADNOTE = re.compile(r"^## (판시사항|결정요지)\n(.*?)(?=^## |\Z)", re.MULTILINE | re.DOTALL)
_ITEM_NUMBERS = re.compile(
    r"^(?:(?:\d{1,2}|[가나다라마바사아자차카타파하])\.(?!\d)\s*|\(?(?:\d{1,2}|[가나다라마바사])\)\s*|[①-⑳]\s*)+"
)
_SENTENCE_END = re.compile(r"(?<=[가-힣)]다\.)\s+")
_COMMON_READING = 5  # times seen, beside which a reading seen once is taken for a misprint


class Sentence(NamedTuple):
    source: str
    target: str
    origin: str  # the case number


def decision_paths() -> list[str]:
    """Upstream has no index, so the decisions whose headnotes print both scripts are listed here, a year a line."""
    listing = files("hanlex.data.public").joinpath("headnote_cases.txt").read_text(encoding="utf-8")
    years = (line.split() for line in listing.splitlines())
    return [f"kr/{year}/{case}.md" for year, *cases in years for case in cases]


def headnotes(upstream: Upstream) -> Prepared:
    """A decision's sentences share a split. A sentence that several decisions have is kept for the first."""
    sentences: dict[str, Sentence] = {}
    for path, content in upstream.items():
        case = path.rpartition("/")[2].removesuffix(".md")
        for printed in _printed_sentences(unicodedata.normalize("NFC", content.decode())):
            if spellings := _both_spellings(printed):
                sentences.setdefault(spellings[0], Sentence(*spellings, case))
    splits = by_split((sentence.origin, sentence) for sentence in _without_misprints(list(sentences.values())))
    return {f"{name}.tsv": as_table(Sentence._fields, rows) for name, rows in splits.items()}


def _printed_sentences(decision: str) -> Iterator[str]:
    for section, text in _HEADNOTE.findall(decision.replace("\r\n", "\n")):
        lists_questions = section == "판시사항"  # these are headings, with no final verb
        is_continued = False
        for line in filter(None, (" ".join(line.split()) for line in text.split("\n"))):
            item = _ITEM_NUMBERS.sub("", line)
            pieces = _SENTENCE_END.split(item)
            is_whole = lists_questions or line.endswith("다.")
            # A sentence that is broken across lines is lost, with its rest on the next one.
            first = int(is_continued and item == line)
            yield from pieces[first : None if is_whole else -1]
            is_continued = not is_whole


def _both_spellings(printed: str) -> tuple[str, str] | None:
    """None if there is no Hanja, or some without its Hangul."""
    *pieces, rest = _BRACKETED_HANJA.split(printed)
    source = target = ""
    for before, hanja in zip(pieces[::2], pieces[1::2], strict=True):
        if not re.fullmatch(f"[가-힣]{{{len(hanja)}}}", before[-len(hanja) :]):
            return None
        source += before
        target += before[: -len(hanja)] + hanja
    if not pieces or re.search(_HANJA, source + rest):
        return None
    return source + rest, target + rest


def _without_misprints(sentences: Sequence[Sentence]) -> list[Sentence]:
    readings: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for hanja, syllable in _readings(sentence):
            readings[hanja][syllable] += 1

    def is_misprint(hanja: str, syllable: str) -> bool:
        return readings[hanja][syllable] == 1 and max(readings[hanja].values()) >= _COMMON_READING

    return [sentence for sentence in sentences if not any(is_misprint(*pair) for pair in _readings(sentence))]


def _readings(sentence: Sentence) -> set[tuple[str, str]]:
    return {pair for pair in zip(sentence.target, sentence.source, strict=True) if pair[0] != pair[1]}
