"""The rules that tell what a question asks about a concept, and what a document says about one."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.models.tasks.search.answer_set.concepts import units_of
from hanlex.text.index_terms import folded

_KEYS = ("names", "questions", "answers")


class AttributeRules:
    def __init__(self, rules: Mapping[str, Any], labels: Sequence[str], name: str) -> None:
        """The attributes are the `labels` of the training documents, or if there are none, those of the rules."""
        for attribute, rule in rules.items():
            lists = rule.values() if isinstance(rule, dict) and set(rule) <= set(_KEYS) else [None]
            if not all(isinstance(texts, list) and all(isinstance(text, str) for text in texts) for texts in lists):
                raise HanlexError(f"{name}: {attribute} should hold lists of texts under {', '.join(_KEYS)}.")
        self.attributes = list(labels or rules)
        entries = [self._entry_for(attribute, rules) for attribute in self.attributes]
        attribute_rules = [rules.get(entry, {}) for entry in entries]
        self._names = [
            {_spaced(text) for text in (attribute, *rule.get("names", ())) if units_of(text)}
            for attribute, rule in zip(self.attributes, attribute_rules, strict=True)
        ]
        try:
            self._questions, self._answers = (
                [re.compile("|".join(rule.get(key, ())) or "(?!)") for rule in attribute_rules] for key in _KEYS[1:]
            )
        except re.error as error:
            raise HanlexError(f"{name}: {error.pattern!r} is not a regular expression ({error.msg}).") from None
        place = {entry: number for number, entry in enumerate(rules)}
        self._order = sorted(range(len(entries)), key=lambda number: place.get(entries[number], 0))

    def asked(self, question: str, other_units: Sequence[str]) -> list[int]:
        """The attributes named outside the concept's name, or else the first whose pattern fits."""
        rest = f" {' '.join(other_units)} "
        text = folded(question).strip()
        named = [number for number, names in enumerate(self._names) if any(name in rest for name in names)]
        return named or [number for number in self._order if self._questions[number].search(text)][:1]

    def answered(self, text: str) -> list[bool]:
        plain = folded(text)
        return [pattern.search(plain) is not None for pattern in self._answers]

    def is_about(self, attribute: int, sentence: str, units: Sequence[str]) -> bool:
        spaced = f" {' '.join(units)} "
        return any(name in spaced for name in self._names[attribute]) or bool(
            self._answers[attribute].search(folded(sentence))
        )

    @staticmethod
    def _entry_for(label: str, rules: Mapping[str, Any]) -> str:
        fitting = (key for key, rule in rules.items() if _spaced(label) in map(_spaced, [key, *rule.get("names", ())]))
        return label if label in rules else next(fitting, "")


def _spaced(text: str) -> str:
    return f" {' '.join(units_of(text))} "
