"""SUMO: its axioms in SUO-KIF, the hierarchy of its concepts, and their links to WordNet and to English names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.data.formats.fields import Fields, read_records
from hanlex.data.formats.reading import ReadOptions, all_items
from hanlex.data.resources.locations import file_in

DATA_SET = "ontology-sumo"

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"?|;[^\n]*|[()]|[^\s()";]+', re.DOTALL)
_UPWARD = ("subclass", "subAttribute", "instance")


def kif_formulas(text: str, name: str) -> Iterator[list[str]]:
    """The tokens of each outermost formula."""
    tokens: list[str] = []
    depth = opened = 0
    for match in _TOKEN.finditer(text):
        if match[0][0] == ";":
            continue
        opened = opened if depth else match.start()
        tokens.append(match[0])
        depth += (match[0] == "(") - (match[0] == ")")
        if tokens[0] != "(":
            break
        if not depth:
            yield tokens
            tokens = []
    if tokens:
        raise HanlexError(f"{name}, line {text.count(chr(10), 0, opened) + 1}: not a KIF formula. Check its brackets.")


@dataclass(frozen=True)
class Sumo:
    parents: dict[str, list[str]] = field(default_factory=dict)
    concepts: dict[str, str] = field(default_factory=dict)  # by WordNet sense key, and by English name
    rules: list[str] = field(default_factory=list)

    def lineage(self, concept: str) -> list[str]:
        """Itself, and then all that it is a kind of, the nearest first."""
        ancestors = [concept]
        for ancestor in ancestors:
            ancestors += [parent for parent in self.parents.get(ancestor, ()) if parent not in ancestors]
        return ancestors

    def rules_about(self, concept: str) -> list[str]:
        return [rule for rule in self.rules if concept in rule and concept in re.split(r"[\s()]", rule)]


def read_sumo(folder: Path) -> Sumo:
    """Every .kif file of a folder; and wordnet-mapping.tsv and english-names.tsv, if it has them."""
    paths, sumo = sorted([*folder.glob("*.kif"), *folder.glob("*.kif.gz")]), Sumo()
    if not paths:
        raise HanlexError(f"{folder}: expected SUMO's .kif files in this folder.")
    for path in paths:
        for tokens in kif_formulas("\n".join(all_items(path)), str(path)):
            if len(tokens) == 5 and tokens[1] in _UPWARD:
                sumo.parents.setdefault(tokens[2], []).append(tokens[3])
            elif len(tokens) == 6 and tokens[1:3] == ["termFormat", "EnglishLanguage"]:
                sumo.concepts.setdefault(tokens[4].strip('"').lower(), tokens[3])
            elif tokens[1] in ("=>", "<=>"):
                sumo.rules.append(" ".join(tokens).replace("( ", "(").replace(" )", ")"))
    for name in ("wordnet-mapping.tsv", "english-names.tsv"):
        for place, record in (
            read_records(table, ReadOptions(), ["concept"]) if (table := file_in(folder, name)) else ()
        ):
            row = Fields(record, place, 'a "concept" with its "sense_keys" or its "name"')
            if row.text("relation") in ("", "=", "+", "@"):  # the others say what the word is not
                sumo.concepts.update(dict.fromkeys(row.texts("sense_keys") or [row.text("name")], row.text("concept")))
    return sumo
