"""Patterns over word stems that say what a sentence describes, and what a question asks for."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.text.index_terms import UNSPACED, folded, stem_of, stop_words

TYPES = (
    "DEFINITION",
    "FUNCTION",
    "KIND",
    "METHOD",
    "CHARACTER",
    "OBJECTIVE",
    "REASON",
    "COMPONENT",
    "PRINCIPLE",
    "ORIGIN",
)
ARTICLES = frozenset(["a", "an", "the"])

_TOKEN = re.compile(f"[^\\W_{UNSPACED}]+(?:[-'][^\\W_{UNSPACED}]+)*|\\S")
_FORMS = dict.fromkeys(("is", "are", "was", "were", "been"), "be") | dict.fromkeys(("does", "did"), "do")
_BREAKS = frozenset(",;:.-?!，；：。？！")
_PRONOUNS = "it they there this these that those he she we you i what which who how"
_NO_NAMES = frozenset(_PRONOUNS.split())
_OPENERS = frozenset(["that", "which", "when", "if", "because", "while", "although", "but", "where", "whereas"])
_LONGEST_NAME = 14
_SLOTS = {"X": r"(?P<X>(?:\S+ ){1,30}?)", "Y": r"(?P<Y>(?:\S+ ){1,60}?)", "D": r"(?P<D>\S+ )", "*": r"(?:\w\S* ){0,3}?"}


class Stems(NamedTuple):
    text: str
    spans: list[tuple[int, int]]
    stems: list[str]
    line: str  # each stem, followed by a space

    def between(self, first: int, stop: int) -> str:
        return self.text[self.spans[first][0] : self.spans[stop - 1][1]] if stop > first else ""

    def token_at(self, offset: int) -> int:
        return self.line.count(" ", 0, offset)


class Description(NamedTuple):
    name: str  # X
    value: str  # Y
    determiner: str  # the words of the pattern and of X that narrow it, as stems


def stems_of(text: str) -> Stems:
    tokens = list(_TOKEN.finditer(text))
    stems = [_stem(token[0]) for token in tokens]
    return Stems(text, [token.span() for token in tokens], stems, "".join(f"{stem} " for stem in stems))


@lru_cache(maxsize=2**17)
def _stem(token: str) -> str:
    word = "".join(folded(token).split()) or "_"
    return _FORMS.get(word) or stem_of(word)


def read_description_patterns(name: str) -> tuple[list[list[str]], list[list[str]]]:
    """Those of sentences and those of questions, each as its type and its text."""
    contents: Any = read_rule_file(rule_folder(__file__), name)
    try:
        both = [
            [
                [kind, " ".join(pattern.split())]
                for kind, of_kind in contents.get(key, {}).items()
                for pattern in of_kind
            ]
            for key in ("sentences", "questions")
        ]
    except (AttributeError, TypeError):
        raise HanlexError(
            f"{name}: expected `sentences` and `questions`, each with lists of patterns by type."
        ) from None
    for patterns, needed in zip(both, ("XY", "X"), strict=True):
        for kind, pattern in patterns:
            parts = pattern.split()
            if (
                kind not in TYPES
                or any(parts.count(slot) != 1 for slot in needed)
                or parts.count("D") > 1
                or len(parts) <= len(needed)
            ):
                raise HanlexError(
                    f"{name}: {kind}: {pattern!r} needs one of the ten types, a word, and {' and '.join(needed)} once."
                )
    return both[0], both[1]


@lru_cache(maxsize=2**14)
def _expression(parts: tuple[str, ...]) -> re.Pattern[str]:
    def of(part: str) -> str:
        words = (re.escape(stems_of(word).line) for word in (part.removesuffix("?") or part).split("|"))
        return _SLOTS.get(part) or f"(?:{'|'.join(words)}){'?' * (len(part) > 1 and part.endswith('?'))}"

    return re.compile(r"(?<!\S)" + "".join(map(of, parts)))


@lru_cache(maxsize=2**14)
def _compiled(pattern: str) -> tuple[re.Pattern[str], list[frozenset[str]], str, str]:
    """Without its outer slots, which are found by walking out from the match. Then the stems that it needs."""
    parts = pattern.split()
    left, right = (parts[end] if parts[end] in ("X", "Y") else "" for end in (0, -1))
    inner = parts[bool(left) : len(parts) - bool(right)]
    needed = [
        frozenset(stems_of(word).stems[0] for word in part.split("|") if word)
        for part in inner
        if part not in _SLOTS and not part.endswith("?")
    ]
    return _expression(tuple(inner)), needed, left, right


def descriptions_in(sentence: Stems, patterns: Sequence[Sequence[str]]) -> Iterator[tuple[int, Description]]:
    """With its number, the first match of each pattern whose X can be a name."""
    present = set(sentence.stems)
    for number, (_, pattern, *_) in enumerate(patterns):
        expression, needed, left, right = _compiled(pattern)
        if any(map(present.isdisjoint, needed)):
            continue
        for match in expression.finditer(sentence.line):
            first, stop = map(sentence.token_at, match.span())
            places = {slot: tuple(map(sentence.token_at, match.span(slot))) for slot in match.groupdict()}
            places |= {left: (_name_start(sentence, first) if left == "X" else 0, first)}
            places |= {right: (stop, _name_end(sentence, stop) if right == "X" else len(sentence.stems))}
            start, end = places["X"]
            value = sentence.between(*places["Y"]).strip(" ,.。")
            start += start < end and sentence.stems[start] in ARTICLES
            if value and _is_name(sentence.stems[start:end]):
                cue = sentence.stems[first:stop]
                if first <= start < stop:
                    cue = sentence.stems[first:start] + sentence.stems[end:stop]
                yield number, Description(sentence.between(start, end), value, " ".join(_content(cue)))
                break


def _is_name(stems: Sequence[str]) -> bool:
    if not 0 < len(stems) <= _LONGEST_NAME:
        return False
    return stems[0] not in _NO_NAMES and stems[-1] not in _NO_NAMES and bool(_content(stems))


def _name_start(sentence: Stems, end: int) -> int:
    """Back to the start of the clause, over any aside in brackets."""
    depth = 0
    for position in range(end - 1, -1, -1):
        depth += (sentence.stems[position] == ")") - (sentence.stems[position] == "(")
        if depth < 0 or (not depth and position < end - 1 and sentence.stems[position] in _BREAKS | _OPENERS):
            return position + 1
    return 0


def _name_end(sentence: Stems, start: int) -> int:
    ends = (
        position
        for position in range(start, len(sentence.stems))
        if sentence.stems[position] in _BREAKS | _OPENERS | {"be", ")"}
    )
    return next(ends, len(sentence.stems))


def _content(stems: Sequence[str]) -> list[str]:
    return [stem for stem in stems if stem[0].isalnum() and stem not in stop_words()]


def analysed_question(text: str, patterns: Sequence[Sequence[str]]) -> tuple[str, Description] | None:
    """Its type, its X and the words that narrow it."""
    question = stems_of(re.sub(r"[()（）?？.]", " ", text))
    for kind, pattern in patterns:
        if match := _expression(tuple(pattern.split())).fullmatch(question.line):
            start, end = map(question.token_at, match.span("X"))
            narrowing = _content(question.stems[:start] + question.stems[end:])
            start += question.stems[start] in ARTICLES and end - start > 1
            return kind, Description(" ".join(question.between(start, end).split()), "", " ".join(narrowing))
    return None
