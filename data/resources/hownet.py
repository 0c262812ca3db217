"""HowNet in its early notation: a glossary of definitions, and the hierarchy of the sememes that they are made of."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import read_items
from hanlex.data.formats.rows import Skipped
from hanlex.data.resources.locations import file_in

DATA_SET = "lexicon-hownet"

_FEATURE = re.compile(r"[({]*(?:(\w+)=)?([#*$@%?&^~+]*)[({]*([^(){}]*)[)}]*")
_DEEPEST = 50


class Feature(NamedTuple):
    mark: str  # a role such as agent; or # related, * does, $ undergoes, @ place or time of, % part of; or ""
    sememe: str


def features_of(definition: str) -> list[Feature]:
    """The first is the main one."""
    matches = filter(None, (_FEATURE.fullmatch(part.strip()) for part in definition.split(",")))
    return [Feature(match[1] or match[2], match[3]) for match in matches] or [Feature("", definition)]


@dataclass(frozen=True)
class HowNet:
    glossary: dict[str, list[list[str]]] = field(default_factory=dict)  # each sense's part of speech and definition
    parents: dict[str, str] = field(default_factory=dict)

    def packed(self) -> str:
        """For a model's state, where one string is saved ten times as fast as its many parts."""
        return json.dumps([self.glossary, self.parents], ensure_ascii=False)

    @classmethod
    def unpacked(cls, text: str) -> "HowNet":
        return cls(*json.loads(text))

    def definitions(self, word: str, pos: str = "") -> list[str]:
        return [definition for entry_pos, definition in self.glossary.get(word, ()) if pos in ("", entry_pos)]

    def lineage(self, sememe: str) -> list[str]:
        """Itself, and then its hypernyms."""
        path = [sememe]
        while path[-1] in self.parents and len(path) < _DEEPEST:
            path.append(self.parents[path[-1]])
        return path


def read_hownet(folder: Path) -> HowNet:
    """From glossary.tsv and sememes.tsv, or the glossary.dat and WHOLE.DAT that they come from."""
    glossary, sememes = file_in(folder, "glossary.*"), file_in(folder, "sememes.*", "WHOLE.DAT", "whole.dat")
    if not (glossary and sememes):
        raise HanlexError(f"{folder}: expected HowNet's glossary.tsv and sememes.tsv in this folder.")
    net = HowNet()
    for word, pos, definition in _rows(glossary, "word"):
        if [pos, definition] not in (senses := net.glossary.setdefault(word, [])):
            senses.append([pos, definition])
    rows = {number: (sememe, parent) for number, sememe, parent in _rows(sememes, "id")}
    roots = {sememe for number, (sememe, parent) in rows.items() if parent == number}
    for sememe, parent in rows.values():
        if sememe not in roots and parent in rows:  # a name that stands twice keeps its first place
            net.parents.setdefault(sememe, rows[parent][0])
    if not net.glossary:
        raise HanlexError(f"{glossary}: holds no definitions. Each line needs a word, its part of speech and one.")
    return net


def read_converses(folder: Path) -> dict[str, str]:
    """Such as give and take, if the folder has OpenHowNet's table of relations."""
    relations = file_in(folder, "*relations.tsv")
    return {head: tail for head, kind, tail in _rows(relations, "head") if kind == "converse"} if relations else {}


def _rows(path: Path, heading: str) -> Iterator[list[str]]:
    skipped = Skipped()
    for number, line in enumerate(chain.from_iterable(read_items(path)), 1):
        cells = [cell.strip() for cell in (line.split("\t") if line.count("\t") == 2 else line.split(None, 2))]
        if len(cells) == 3 and all(cells):
            yield from [cells] if cells[0].lower() != heading else []
        elif cells:
            skipped.add("not three cells", line, number)
    skipped.report(str(path))
