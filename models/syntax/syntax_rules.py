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
        return next(
            (
                position
                for pattern in patterns
                for position, child in enumerate(children)
                if re.fullmatch(pattern, child)
            ),
            None,
        )


def read_syntax_rules(name: str = PACKAGED) -> SyntaxRules:
    contents = read_rule_file(rule_folder(__file__), name)
    try:
        return SyntaxRules(
            [checked_pattern(pattern, name) for pattern in contents.get("entities", {}).values()],
            {
                label: [checked_pattern(pattern, name) for pattern in patterns]
                for label, patterns in contents.get("heads", {}).items()
            },
            {word: set_name for set_name, words in contents.get("word_sets", {}).items() for word in words.split()},
            contents.get("clause_takers", "").split(),
        )
    except (AttributeError, TypeError):
        raise HanlexError(f"{name}: not laid out as the rule file {PACKAGED} is. Start from a copy of that.") from None
