"""Names with their spellings, to be looked up before anything is guessed: a user's glossary, and known names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from hanlex.data.records.listed_names import ListedName
from hanlex.text.name_keys import NAME_TOKEN, name_key, without_accents

_INSIDE_MARK = "*"  # before the key of a spelling for inside a longer name; no other key has one
_LONGEST_PHRASE = 12  # tokens
_INSIDE_A_NAME = re.compile(r"[\s.,&·-]*")


class Match(NamedTuple):
    start: int
    end: int
    entries: list[ListedName]


class NameList:
    """It is kept as one text, a line an entry, which loads fast and is indexed on first use."""

    def __init__(self, packed: str = "") -> None:
        self.packed = packed

    @classmethod
    def of(cls, entries: Iterable[ListedName]) -> "NameList":
        """Of a name's entries, the first is preferred."""
        lines: dict[tuple[str, str, str], str] = {}
        for entry in entries:
            key, target = name_key(entry.source), " ".join(entry.target.split())
            key = _INSIDE_MARK + key if key and entry.position else key
            cells = key, target, entry.origin, " ".join(entry.list_name.split()), f"{entry.score:g}"
            lines.setdefault((key, target, entry.origin), "\t".join(cells))
        return cls("\n".join(line for (key, _, _), line in lines.items() if key))

    def __bool__(self) -> bool:
        return bool(self.packed)

    def __getitem__(self, name: str) -> list[ListedName]:
        """Case and punctuation do not matter, and accents only where the list tells two names apart by them."""
        return self._entries(name_key(name))

    def may_have(self, word: str) -> bool:
        """For a word in lower case. It rules out most words much sooner than looking them up does."""
        return word in self._lines or word in self._unaccented or not (word.isascii() and word.isalpha())

    def inside(self, word: str) -> list[ListedName]:
        """For a word of a longer name."""
        return self._entries(_INSIDE_MARK + name_key(word)) or self[word]

    def _entries(self, key: str) -> list[ListedName]:
        lines = self._lines.get(key) or self._lines.get(without_accents(key)) or self._unaccented.get(key) or []
        rows = (line.split("\t") for line in lines)
        return [
            ListedName(source, target, origin, named, float(score)) for source, target, origin, named, score in rows
        ]

    def entries(self) -> Iterator[tuple[str, str]]:
        """Each key with its preferred spelling."""
        return ((key, lines[0].split("\t")[1]) for key, lines in self._lines.items() if key[0] != _INSIDE_MARK)

    def matches(self, name: str) -> list[Match]:
        """The longest entries from the left, each over whole words."""
        tokens = list(NAME_TOKEN.finditer(name)) if self else []
        matches, first = [], 0
        while first < len(tokens):
            match, size = self._longest(name, tokens[first : first + _LONGEST_PHRASE])
            matches += [match] if match else []
            first += size
        return matches

    def _longest(self, name: str, tokens: Sequence[re.Match[str]]) -> tuple[Match | None, int]:
        start, size = tokens[0].start(), 1
        while size < len(tokens) and _INSIDE_A_NAME.fullmatch(name, tokens[size - 1].end(), tokens[size].start()):
            size += 1
        for token in reversed(tokens[:size]):
            if entries := self[name[start : token.end()]]:
                return Match(start, token.end(), entries), tokens.index(token) + 1
        return None, 1

    @cached_property
    def _lines(self) -> dict[str, list[str]]:
        lines: dict[str, list[str]] = {}
        for line in self.packed.split("\n") if self else ():
            lines.setdefault(line[: line.index("\t")], []).append(line)
        return lines

    @cached_property
    def _unaccented(self) -> dict[str, list[str]]:
        return {without_accents(key): lines for key, lines in reversed(self._lines.items()) if not key.isascii()}
