"""Patterns of description, learned from tagged sentences and generalised."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.fields import Fields, read_records
from hanlex.data.formats.reading import ReadOptions, all_items
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import column_blocks, cut_rows, find_format
from hanlex.models.tasks.answer.descriptive.description_patterns import (
    ARTICLES,
    TYPES,
    Description,
    Stems,
    descriptions_in,
    stems_of,
)
from hanlex.text.index_terms import stop_words
from hanlex.text.sentences import sentence_of, tagged_ranges

_SLOT = re.compile(r"\[([XY]): ?([^][]+)\]")
_EXPECTED = 'a "text" with [X:...] and [Y:...] marked and its "type"; or CoNLL columns with Term and Definition'
_LONGEST_CUE = 5
_ADVERB = re.compile("also|often|sometimes|usually|commonly|typically|generally|simply|then")


class Tagged(NamedTuple):
    text: str
    kind: str = ""  # empty for a sentence that describes nothing
    name: tuple[int, int] | None = None  # X, in characters
    value: tuple[int, int] | None = None


def read_tagged(path: str) -> list[Tagged]:
    lines = all_items(path)
    if any(_SLOT.search(line) for line in lines) or find_format(lines) != "conll":
        return [
            _of_record(Fields(record, place, _EXPECTED))
            for place, record in read_records(path, ReadOptions(), ["text"])
        ]
    skipped = Skipped()
    blocks = list(column_blocks(cut_rows(lines, path), skipped))
    skipped.report(path, "sentence")
    labels = next(
        (index for block in blocks for index, column in enumerate(block.columns) if "B-Definition" in column), None
    )
    if labels is None:
        raise HanlexError(f"{path}: marks no definition. Expected {_EXPECTED}.")
    return [_of_columns(block.columns[0], block.columns[labels]) for block in blocks]


def _of_record(fields: Fields) -> Tagged:
    marked = fields.text("text")
    kind = fields.text("type").upper()
    places = {}
    for match in _SLOT.finditer(marked):
        start = len(_SLOT.sub(r"\2", marked[: match.start()]))
        places[match[1]] = start, start + len(match[2])
    if kind not in ("", *TYPES) or bool(kind) != (len(places) == 2):
        raise fields.refusal(f"needs both marks and one of {', '.join(TYPES)}, or neither")
    return Tagged(_SLOT.sub(r"\2", marked), kind, places.get("X"), places.get("Y"))


def _of_columns(words: Sequence[str], labels: Sequence[str]) -> Tagged:
    sentence = sentence_of(words)
    spans = [(label, (sentence.starts[first], sentence.ends[stop - 1])) for first, stop, label in tagged_ranges(labels)]
    value = next((span for label, span in spans if label == "Definition"), None)
    names = [span for label, span in spans if label == "Term"]
    if not value:
        return Tagged(sentence.text)
    return Tagged(
        sentence.text,
        TYPES[0],
        min(names, key=lambda span: min(abs(span[1] - value[0]), abs(value[1] - span[0])), default=None),
        value,
    )


def learned_patterns(examples: Sequence[Tagged], least: int) -> list[list[str]]:
    """Each with its type. A cue needs `least` sentences."""
    counts = Counter((example.kind, cue) for example in examples for cue in _cues(example))
    return [[kind, " ".join(cue)] for (kind, cue), count in counts.most_common() if count >= least]


def _cues(example: Tagged) -> Iterator[tuple[str, ...]]:
    """The words between X and Y; and those again with the start of Y, which may be a part of the cue."""
    if not (example.name and example.value):
        return
    sentence = stems_of(example.text)
    (_, first_end), (second, second_end) = sorted((example.name, example.value))
    slots = "XY" if example.name < example.value else "YX"
    between = _words(sentence, first_end, second)
    opening = _words(sentence, second, second_end)[:2]
    for cue in dict.fromkeys((*between, *opening[:size]) for size in range(3 if slots == "XY" else 1)):
        general = [word for word in cue if not _ADVERB.fullmatch(word)]
        general = ["a|an|the" if word in ARTICLES else word for word in general]
        if 0 < len(general) <= _LONGEST_CUE and not {"|", "?", "*"} & set(general):
            if len(general) < len(cue):  # where one adverb stood, others may
                general[:-1] = [f"{word} *" if word == "be" else word for word in general[:-1]]
            yield slots[0], *general, slots[1]


def _words(sentence: Stems, start: int, end: int) -> list[str]:
    pairs = zip(sentence.spans, sentence.stems, strict=True)
    return ["be" if stem == "be" else sentence.text[a:b].lower() for (a, b), stem in pairs if start <= a and b <= end]


def precisions(
    patterns: Sequence[Sequence[str]], examples: Sequence[Tagged], accepts: Callable[[Sequence[str], Description], bool]
) -> list[float | None]:
    """The share of each one's sentences that are tagged with its type; None where the examples cannot tell."""
    matched = Counter[int]()
    right = Counter[int]()
    kinds = {example.kind for example in examples}
    for example in examples:
        for number, description in descriptions_in(stems_of(example.text), patterns):
            if accepts(patterns[number], description):
                matched[number] += 1
                right[number] += patterns[number][0] == example.kind
    return [
        (right[number] + 0.5) / (matched[number] + 1) if matched[number] and pattern[0] in kinds else None
        for number, pattern in enumerate(patterns)
    ]


def united(patterns: Sequence[Sequence[str]]) -> list[list[str]]:
    """Patterns that differ in one content word become one, with those words as alternatives."""
    groups = defaultdict[tuple[str, ...], list[str]](list)
    for kind, pattern in patterns:
        parts = pattern.split()
        content = [
            position
            for position, part in enumerate(parts)
            if part.isalpha() and part.islower() and part not in stop_words()
        ]
        position = content[-1] if content else 0
        groups[kind, " ".join(parts[:position]), " ".join(parts[position + 1 :])].append(parts[position])
    return [
        [kind, f"{before} {'|'.join(dict.fromkeys(words))} {after}".strip()]
        for (kind, before, after), words in groups.items()
    ]
