"""Words in Hangul with their Hanja spellings, which match syllable for syllable."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.columns import has_fields, read_fields
from hanlex.data.formats.file_lists import parts_of
from hanlex.data.formats.reading import ReadOptions, Source, read_tables, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.text.unicode import main_script, usual_spelling

HAN = "\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
HAN_RUN, HANGUL_RUN = re.compile(f"[{HAN}]+"), re.compile("[가-힣]+")
_NOT_COMPATIBILITY = re.compile("[^\uf900-\ufaff]+")
_FIELDS = {"source": ("source", "hangul", "한글"), "target": ("target", "hanja", "한자")}


class Entry(NamedTuple):
    source: str
    targets: tuple[str, ...]  # the preferred one first
    scores: tuple[float, ...] = ()  # from a `score` column, if there is one; higher is commoner


def read_entries(source: Source, options: ReadOptions) -> list[Entry]:
    """Compatibility ideographs are kept, since they say how a character is read."""
    grouped: dict[str, dict[str, float]] = {}
    for part in parts_of(source):
        tables, skipped = read_tables(part, options.encoding), Skipped()
        scored = _FIELDS | {"score": ("score", "frequency", "count")}
        is_scored = not (options.columns or options.columns_if_present) and has_fields(tables, scored)
        rows = read_fields(tables, scored if is_scored else _FIELDS, options, _is_header, _spelling)
        for line, (text, target, *score) in rows:
            if len(text) != len(target):
                skipped.add("sides of different lengths", f"{text} {target}", line)
            elif score and not re.fullmatch(r"\d+(\.\d*)?", score[0]):
                skipped.add("a score that is no number", f"{text} {target} {score[0]}", line)
            else:
                grouped.setdefault(text, {}).setdefault(target, float(score[0]) if score else 0.0)
        skipped.report(tables[0].name)
    if not grouped:
        raise HanlexError(f"{source_name(source)}: no usable rows. Each needs Hangul and Hanja of the same length.")
    return [Entry(text, tuple(targets), tuple(targets.values())) for text, targets in grouped.items()]


class Spelling(NamedTuple):
    hangul: str
    hanja: str
    score: float


def spellings(entries: Sequence[Entry], name: str = "training data", needs_hanja: bool = True) -> list[Spelling]:
    """One for each word and spelling, Hangul first whichever way round the file was. Sentences give their words."""
    is_reversed = main_script(entry.source for entry in entries[:1000]) == "HAN"
    scores: dict[tuple[str, str], float] = {}
    skipped = Skipped()
    for entry in entries:
        for target, score in zip(entry.targets, entry.scores or [0.0] * len(entry.targets), strict=True):
            hangul, hanja = (target, entry.source) if is_reversed else (entry.source, target)
            hanja = usual_spelling(hanja)
            spans = (
                [(0, len(hangul))] if HANGUL_RUN.fullmatch(hangul) else [run.span() for run in HAN_RUN.finditer(hanja)]
            )
            words = [
                (hangul[start:end], hanja[start:end])
                for start, end in spans
                if HANGUL_RUN.fullmatch(hangul, start, end)
            ]
            if not words:
                skipped.add("no Hanja that stands for Hangul syllables", f"{hangul} {hanja}")
            for word in words:
                scores.setdefault(word, score)
    skipped.report(name, "pair")
    if needs_hanja and not any(HAN_RUN.search(hanja) for _, hanja in scores):
        raise HanlexError(f"{name}: no Hangul word with a Hanja spelling. Check the columns.")
    return [Spelling(*word, score) for word, score in scores.items()]


def sentence_pairs(entries: Sequence[Entry]) -> list[tuple[str, str]]:
    """The entries of several words, in Hangul and in mixed script, whichever way round the file was."""
    pairs = [(entry.source, entry.targets[0]) for entry in entries if " " in entry.source.strip()]
    ordered = [pair[::-1] if HAN_RUN.search(pair[0]) else pair for pair in pairs]
    return [(hangul, usual_spelling(mixed)) for hangul, mixed in ordered if not HAN_RUN.search(hangul)]


def _spelling(cell: str) -> str:
    return _NOT_COMPATIBILITY.sub(lambda match: usual_spelling(match[0]), cell)


def _is_header(first: list[str], below: list[list[str]]) -> bool:
    return first[0] != first[1] and not any(map(HAN_RUN.search, first))
