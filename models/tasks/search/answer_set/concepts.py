"""A network of concepts, and finding their names in a text."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.columns import named_columns
from hanlex.data.formats.fields import field_of
from hanlex.data.formats.json_rows import json_records, looks_like_json
from hanlex.data.formats.reading import Tables, as_tables, read_whole
from hanlex.text.index_terms import is_unspaced, stop_words, word_terms, words_of

_FIELDS = {
    "name": ("concept", "focus", "name"),
    "synonyms": ("synonyms", "aliases"),
    "parents": ("parents", "parent", "broader", "semantictypes"),
    "codes": ("codes", "cuis"),
}
_SYNONYM_WEIGHT = 0.6
_LONGEST_NAME = 24  # units


class Concept(NamedTuple):
    name: str
    synonyms: Sequence[str] = ()
    parents: Sequence[str] = ()  # broader concepts, or the names of groups
    codes: Sequence[str] = ()  # two concepts that share one are related


class Mention(NamedTuple):
    first: int  # in units
    stop: int
    concepts: dict[int, float]


def read_concepts(path: Path) -> list[Concept]:
    """JSON Lines, or a table with a header whose cells list several values with | or ; between."""
    content = read_whole(path)
    records: Any
    if not isinstance(content, Tables) and looks_like_json(content):
        records = json_records(content, str(path))
    else:
        columns, rows = named_columns(as_tables(content, str(path))[0], _FIELDS)
        named = {_FIELDS[field][0]: column for field, column in (columns or {"name": 0, "synonyms": 1}).items()}
        records = [
            (line, {key: "".join(cells[column : column + 1]) for key, column in named.items()})
            for line, cells in rows
            if any(cells)
        ]
    concepts = []
    for line, record in records:
        name, *lists = (field_of(record, keys) if isinstance(record, Mapping) else None for keys in _FIELDS.values())
        if not isinstance(name, str) or not name.strip():
            raise HanlexError(
                f'{path}, line {line}: expected a name under "concept", and perhaps "synonyms" and "parents".'
            )
        values = (value if isinstance(value, list) else re.split("[|;]", str(value or "")) for value in lists)
        concepts.append(
            Concept(
                name.strip(),
                *([text for value in field_values if (text := str(value).strip())] for field_values in values),
            )
        )
    return concepts


def units_of(text: str) -> list[str]:
    """What names are matched by: stems, stop words, and single Han or Hangul characters."""
    return [unit for word in words_of(text) for unit in (word if is_unspaced(word) else word_terms([word]) or [word])]


class ConceptNetwork:
    def __init__(self, concepts: Sequence[Concept]) -> None:
        """Concepts whose names differ only in case, spacing or endings become one."""
        merged: dict[tuple[str, ...], Concept] = {}
        for concept in concepts:
            if old := merged.get(key := tuple(units_of(concept.name))):
                concept = Concept(
                    old.name,
                    *(list(dict.fromkeys([*known, *added])) for known, added in zip(old[1:], concept[1:], strict=True)),
                )
            merged[key] = concept
        self.concepts = list(merged.values())
        self._numbers = {key: number for number, key in enumerate(merged)}

    def __len__(self) -> int:
        return len(self.concepts)

    def number(self, name: str) -> int | None:
        return self._numbers.get(tuple(units_of(name)))

    def mentions(self, units: Sequence[str]) -> Iterator[Mention]:
        """The longest names, from the left."""
        first = 0
        while first < len(units):
            node, longest = self._trie, None
            for stop, unit in enumerate(units[first : first + _LONGEST_NAME], first + 1):
                if (node := node.get(unit)) is None:
                    break
                longest = Mention(first, stop, node[""]) if "" in node else longest
            yield from [longest] if longest else ()
            first = longest.stop if longest else first + 1

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """Parents and children, concepts with a code in common, and those whose name is a part of the other's."""
        related: list[set[int]] = [set() for _ in self.concepts]
        by_code: dict[str, list[int]] = defaultdict(list)
        for key, number in self._numbers.items():
            parts = (key[first:stop] for first in range(len(key)) for stop in range(first + 1, len(key) + 1))
            others = [*map(self._numbers.get, parts), *map(self.number, self.concepts[number].parents)]
            for code in self.concepts[number].codes:
                others += by_code[code]
                by_code[code].append(number)
            for other in others:
                if other is not None and other != number:
                    related[number].add(other)
                    related[other].add(number)
        return list(map(sorted, related))

    @cached_property
    def _trie(self) -> Any:
        """A node's concepts are under the empty unit. A name outranks the same words as another's synonym."""
        root: dict[str, Any] = {}
        for number, concept in enumerate(self.concepts):
            for name, weight in [*((synonym, _SYNONYM_WEIGHT) for synonym in concept.synonyms), (concept.name, 1.0)]:
                units = units_of(name)
                node = root
                # The acronym ALL would match the word "all".
                if not stop_words().issuperset(units):
                    for unit in units:
                        node = node.setdefault(unit, {})
                    node.setdefault("", {})[number] = weight
        return root
