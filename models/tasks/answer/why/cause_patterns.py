"""Patterns that part a sentence into an event and its reason."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import checked_pattern, read_rule_file, rule_folder
from hanlex.models.analysis.languages import tag_by_language
from hanlex.text.sentences import Sentence

_EDGES = " ,;:.，；。"
_CLAUSE_END = re.compile("[,，;；]")


class CausePattern(NamedTuple):
    cue: str
    reason_follows: bool
    precision: float
    next_tag: str
    last_tag: str


class Cause(NamedTuple):
    """An empty event, or reason, is the sentence before."""

    event: str
    reason: str
    cue: str
    pattern: int


def read_cause_patterns(name: str) -> tuple[list[CausePattern], list[str]]:
    """And the words that a query is expanded with."""
    contents = read_rule_file(rule_folder(__file__), name)
    try:
        return [_pattern(fields, name) for fields in contents["patterns"]], contents.get("expansions", "").split()
    except (AttributeError, KeyError, TypeError, ValueError):
        raise HanlexError(
            f"{name}: each of the patterns needs a cue, a reason that is before or after, and a precision from 0 to 1."
        ) from None


def _pattern(fields: Any, name: str) -> CausePattern:
    if not 0 <= (precision := float(fields["precision"])) <= 1:
        raise ValueError
    tags = (checked_pattern(fields.get(key, ""), name) for key in ("next_tag", "last_tag"))
    return CausePattern(
        checked_pattern(fields["cue"], name), {"after": True, "before": False}[fields["reason"]], precision, *tags
    )


def causes_in(texts: Sequence[str], patterns: Sequence[CausePattern]) -> list[list[Cause]]:
    """Only the texts that have a cue which asks about tags are tagged."""
    cues_with_tags = [pattern.cue for pattern in patterns if pattern.next_tag or pattern.last_tag]
    to_tag = [text for text in texts if any(re.search(cue, text, re.IGNORECASE) for cue in cues_with_tags)]
    tagged = dict(zip(to_tag, tag_by_language(to_tag), strict=True))
    return [list(_causes(text, patterns, tagged.get(text))) for text in texts]


def _causes(text: str, patterns: Sequence[CausePattern], tagged: Sentence | None) -> Iterator[Cause]:
    taken: list[tuple[int, int]] = []
    for number, pattern in enumerate(patterns):
        for match in re.finditer(pattern.cue, text, re.IGNORECASE):
            is_free = not any(start < match.end() and match.start() < end for start, end in taken)
            if is_free and (tagged is None or _has_tags(pattern, match, tagged)):
                taken.append(match.span())
                if cause := _event_and_reason(text, match, pattern.reason_follows):
                    yield Cause(*cause, match[0].strip(_EDGES), number)


def _has_tags(pattern: CausePattern, cue: re.Match[str], sentence: Sentence) -> bool:
    tags = ["", *(sentence.pos or [""] * len(sentence.words)), ""]
    last, after = (bisect_left(sentence.starts, offset) for offset in cue.span())
    return all(
        re.fullmatch(wanted or ".*", tags[position])
        for wanted, position in ((pattern.last_tag, last), (pattern.next_tag, after + 1))
    )


def _event_and_reason(text: str, cue: re.Match[str], reason_follows: bool) -> tuple[str, str] | None:
    before, after = (
        part.strip(_EDGES) if any(map(str.isalnum, part)) else "" for part in (text[: cue.start()], text[cue.end() :])
    )
    if not reason_follows:
        return (after, before) if after or before else None
    if not before and (comma := _CLAUSE_END.search(after)):  # Because REASON, EVENT
        return after[comma.end() :].strip(), after[: comma.start()]
    return (before, after) if after else None
