"""The checks of Tsai, Sung and Hsu's "Chinese Word Auto-Confirmation Agent", linguistic first and statistical last.

A code that starts with K confirms a word, and one with D denies it. docs/new-words.md lists them.
"""

import re
from collections.abc import Container
from functools import cache
from typing import Literal

from hanlex.core.packaged import packaged_table
from hanlex.models.tasks.new_words.evidence import Evidence
from hanlex.text.characters import HAN_NUMERALS
from hanlex.text.repeats import Repeat
from hanlex.text.unicode import script_of

Checks = Literal["all", "no-patterns", "filters"]

_NUMBER = re.compile(f"[0-9{HAN_NUMERALS}]+")
_FOLLOWERS = {  # the twelve patterns of process 4
    "noun": ("noun", "verb"),
    "verb": ("noun", "verb"),
    "adjective": ("noun", "verb", "adjective", "adverb"),
    "adverb": ("noun", "verb", "adjective", "adverb"),
}
_MOST_AMBIGUITY = 0.5

CONFIRMED, DENIED = "K", "D"  # the first letter of a code
LISTED = "K0"
CONFIRMED_PARTS = "K1"
CLASS_PATTERN = "K2"
LONG_WORDS_AT_BOTH_ENDS = "K3"
UNAMBIGUOUS = "K4"
FREQUENT = "K5"
ACCEPTED_BY_CLASSIFIER = "K6"
UNFILTERED = "K7"
REJECTED = "D0"  # by the frequency agent or the learned one
FUNCTION_WORD = "D1"
STOP_WORD = "D2"
NO_PATTERN_AND_RARE = "D4"
AMBIGUOUS_AND_RARE = "D5"
ENDS_IN_NUMBER = "D6"
STARTS_WITH_NUMBER = "D7"
CLASSIFIER_AND_NOUN = "D8"
NOT_HAN = "D9"


def confirm(
    repeat: Repeat, evidence: Evidence, confirmed: Container[str], enough: int, checks: Checks = "no-patterns"
) -> str:
    """Processes 2 to 6. `confirmed` is the paper's online dictionary, and `enough` the frequency of process 6."""
    if not all(script_of(character) == "HAN" or _NUMBER.match(character) for character in repeat.text):
        return NOT_HAN
    parts = evidence.parts(repeat.text)
    if _has_stop_word(parts):
        # What is left without it is as frequent at least, so it is among the repeats and is judged in its own right.
        return STOP_WORD
    if checks == "filters":
        return UNFILTERED
    classes = [evidence.dictionary.get(part, "").split() for part in parts]
    is_long = [len(part) > 1 for part in parts]
    if len(parts) > 1 and _NUMBER.fullmatch(parts[-1]) and is_long[-2]:
        return ENDS_IN_NUMBER
    if _NUMBER.fullmatch("".join(parts[:-1])) and is_long[-1]:
        return STARTS_WITH_NUMBER
    if classes[0] == ["classifier"] and is_long[-1] and "noun" in classes[-1]:
        return CLASSIFIER_AND_NOUN
    if len(parts) > 2 and is_long[0] and is_long[-1]:
        return LONG_WORDS_AT_BOTH_ENDS

    is_pair = is_long == [True, True]
    if is_pair and any("function" in part_classes for part_classes in classes):
        return FUNCTION_WORD
    first, *others = map(" ".join, classes)  # so a word of several classes fits no pattern
    fits_pattern = len(others) == 1 and others[0] in _FOLLOWERS.get(first, ())
    is_unambiguous = evidence.contexts[repeat.text].ambiguous <= _MOST_AMBIGUITY
    if is_unambiguous and is_pair and all(part in confirmed for part in parts):
        return CONFIRMED_PARTS
    is_frequent = len(repeat.places) >= enough
    if checks == "all" and len(parts) == 2 and not fits_pattern:
        return FREQUENT if is_frequent else NO_PATTERN_AND_RARE
    if is_unambiguous:
        return CLASS_PATTERN if fits_pattern else UNAMBIGUOUS
    return FREQUENT if is_frequent else AMBIGUOUS_AND_RARE


def _has_stop_word(parts: list[str]) -> bool:
    stops = _stop_words()
    return parts[0] in stops["beginning"] or parts[-1] in stops["end"] or not stops["middle"].isdisjoint(parts[1:-1])


@cache
def _stop_words() -> dict[str, frozenset[str]]:
    lists = packaged_table(__file__, "word_edges.yaml")
    return {place: frozenset(words.split()) for place, words in lists.items()}
