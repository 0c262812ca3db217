"""The rule file of `anaphora`, and what it and WordNet tell of a word: gender, animacy, an empty "it"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import checked_pattern, read_rule_file, rule_folder
from hanlex.data.records.coreference import FEMALE, MALE
from hanlex.data.resources.wordnet import lexicographer_file, wordnet

HEURISTICS = (
    "syntactic_parallelism",
    "semantic_parallelism",
    "definiteness",
    "frequency",
    "recency",
    "non_prepositional",
    "conjunction",
)

_ANIMATE_FILES = {"n": (5, 18), "v": (31, 32, 37, 41)}  # animal, person; cognition, communication, emotion, social
_KEYWORDS = {FEMALE: {"feminine", "female", "woman", "women"}, MALE: {"masculine", "male", "man", "men"}}
_WINDOW = 16  # tokens on each side of "it"


@dataclass(frozen=True)
class PronounRules:
    weights: list[float] = field(default_factory=list)  # of `HEURISTICS`
    pleonastic: list[str] = field(default_factory=list)
    genders: dict[str, str] = field(default_factory=dict)

    def is_pleonastic(self, words: Sequence[str], position: int) -> bool:
        before = words[max(position - _WINDOW, 0) : position]
        after = words[position + 1 : position + _WINDOW]
        line = "".join(f"{word} " for word in (*map(str.lower, before), "IT", *map(str.lower, after)))
        return any(re.search(pattern, line) for pattern in self.pleonastic)


def read_pronoun_rules(name: str) -> PronounRules:
    contents = read_rule_file(rule_folder(__file__), name)
    try:
        lists = contents.get("lists", {})
        patterns = [
            re.sub(r"\{([a-z_]+)\}", lambda match: f"(?:(?:{lists[match[1]]}) )", pattern)
            for pattern in contents["pleonastic"]
        ]
        male, female = ({word.lower() for word in contents[key].split()} for key in (MALE, FEMALE))
        genders = {word: MALE if word in male else FEMALE for word in sorted(male ^ female)}
        weights = [float(contents["weights"][key]) for key in HEURISTICS]
        return PronounRules(weights, [checked_pattern(pattern, name) for pattern in patterns], genders)
    except (AttributeError, KeyError, TypeError, ValueError) as fault:
        raise HanlexError(
            f"{name}: not laid out as the rule file anaphora is ({fault}). Start from a copy of that."
        ) from None


@lru_cache(maxsize=2**16)
def animate_share(lemma: str, pos: str) -> float | None:
    """Of a noun's or a verb's senses; None if WordNet has none."""
    senses = wordnet().senses(lemma, pos)
    return (
        sum(lexicographer_file(sense.key) in _ANIMATE_FILES[pos] for sense in senses) / len(senses) if senses else None
    )


@lru_cache(maxsize=2**16)
def gender_in_wordnet(lemma: str) -> str:
    """By the words of the first sense's definition. Empty if they say neither or both."""
    senses = wordnet().senses(lemma, "n")
    if not senses or lexicographer_file(senses[0].key) not in _ANIMATE_FILES["n"]:
        return ""
    words = wordnet().definition(senses[0].key).split()[:5]
    genders = [gender for gender, keywords in _KEYWORDS.items() if keywords.intersection(words)]
    return genders[0] if len(genders) == 1 else ""


@lru_cache(maxsize=2**16)
def noun_class(lemma: str) -> int:
    """The lexicographer file of its first sense, or -1."""
    return next((lexicographer_file(sense.key) for sense in wordnet().senses(lemma, "n")), -1)
