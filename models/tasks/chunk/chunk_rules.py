"""Rules that give each token a chunk tag from the words and parts of speech round it. The first that applies wins."""

import re
from collections.abc import Mapping, Sequence
from fnmatch import translate
from glob import escape
from typing import Any, NamedTuple

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.text.sentences import OUTSIDE, is_position_tag
from hanlex.text.tokens import Flags, Tokens
from hanlex.text.vocabulary import Vocabulary

CONTINUE = "I"  # whatever chunk the token before is in


class Rule(NamedTuple):
    conditions: dict[int, list[str]]  # for an offset, patterns of which one must match
    tag: str


class ChunkRules:
    def __init__(self, source: Mapping[str, Any], name: str) -> None:
        self.source = source
        try:
            classes: dict[str, list[str]] = {}
            for key, value in source.get("classes", {}).items():
                classes[key] = _patterns(value, classes)
            self.rules = [
                Rule(
                    {int(key): _patterns(value, classes) for key, value in rule.items() if key != "then"}, rule["then"]
                )
                for rule in source["rules"]
            ]
            if not all(is_position_tag(rule.tag) and rule.tag[0] in "BIO" for rule in self.rules):
                raise ValueError
        except (KeyError, ValueError, TypeError, AttributeError):
            raise HanlexError(
                f"{name}: needs `rules`, a list of such as {{0: noun, -1: noun, then: I-NP}}. See docs/chunking.md."
            ) from None

    @classmethod
    def commonest_by_pos(cls, pos: Sequence[str], tags: Sequence[str]) -> "ChunkRules":
        """For a language or scheme that has no rule file."""
        pairs, counts = np.unique(np.array([pos, tags]), axis=1, return_counts=True)
        best = dict(pairs[:, counts.argsort(kind="stable")].T.tolist())
        return cls(
            {"rules": [{"0": f"*/{escape(pos_tag)}", "then": tag} for pos_tag, tag in sorted(best.items()) if pos_tag]},
            "",
        )

    def apply(self, tokens: Tokens) -> list[str]:
        """A token to which no rule applies is outside all chunks."""
        pairs = [f"{word}/{pos}" for word, pos in zip(tokens.forms, tokens.pos or [""] * len(tokens), strict=True)]
        distinct = Vocabulary(pairs)
        numbers = distinct.encode([pairs])[0]
        known = dict[str, Flags]()

        def matching(pattern: str) -> Flags:
            """For each distinct token, and last for the place beyond a sentence."""
            if pattern not in known:
                known[pattern] = np.array(
                    [*map(re.compile(translate(pattern)).match, distinct.entries), None], dtype=bool
                )
            return known[pattern]

        chosen = np.full(len(tokens), len(self.rules))
        for number, rule in reversed(list(enumerate(self.rules))):
            applies = np.ones(len(tokens), dtype=bool)
            for offset, patterns in rule.conditions.items():
                applies &= np.any(list(map(matching, patterns)), 0)[tokens.shifted(numbers, offset)]
            chosen[applies] = number
        tags = [*(rule.tag for rule in self.rules), OUTSIDE]
        opens = set(tokens.firsts.tolist())
        result = [tags[number] for number in chosen.tolist()]
        for index, tag in enumerate(result):
            if tag == CONTINUE:
                result[index] = (
                    OUTSIDE if index in opens or result[index - 1] == OUTSIDE else "I" + result[index - 1][1:]
                )
        return result


def _patterns(value: str, classes: Mapping[str, list[str]]) -> list[str]:
    if not value.split():
        raise ValueError
    return [pattern for name in value.split() for pattern in classes.get(name, [name if "/" in name else f"*/{name}"])]
