"""The rule file of the syntax tasks."""

import re
from dataclasses import dataclass, field

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import checked_pattern, read_rule_file, rule_folder

PACKAGED = "general"


@dataclass(frozen=True)
class SyntaxRules:
    entities: list[str] = field(default_factory=list)
    heads: dict[str, list[str]] = field(default_factory=dict)
    word_sets: dict[str, str] = field(default_factory=dict)  # each word's set
    clause_takers: list[str] = field(default_factory=list)

    def head_among(self, label: str, children: list[str]) -> int | None:
        patterns = self.heads.get(label, ())
        return next((at for one in patterns for at, own in enumerate(children) if re.fullmatch(one, own)), None)


def read_syntax_rules(name: str = PACKAGED) -> SyntaxRules:
    found = read_rule_file(rule_folder(__file__), name)
    try:
        return SyntaxRules(
            [checked_pattern(one, name) for one in found.get("entities", {}).values()],
            {label: [checked_pattern(one, name) for one in own] for label, own in found.get("heads", {}).items()},
            {word: own for own, words in found.get("word_sets", {}).items() for word in words.split()},
            found.get("clause_takers", "").split(),
        )
    except (AttributeError, TypeError):
        raise HanlexError(f"{name}: not laid out as the rule file {PACKAGED} is. Start from a copy of that.") from None
