"""The checks of Tsai, Sung and Hsu's "Chinese Word Auto-Confirmation Agent", linguistic first and statistical last.

A code that starts with K confirms a word, and one with D denies it. docs/new-words.md lists them.
"""

import re
from collections.abc import Container
from functools import cache

from hanlex.core.packaged import packaged_table
from hanlex.models.tasks.new_words.evidence import Evidence
from hanlex.text.characters import HAN_NUMERALS
from hanlex.text.repeats import Repeat
from hanlex.text.unicode import script_of

_NUMBER = re.compile(f"[0-9{HAN_NUMERALS}]+")
_FOLLOWERS = {  # the twelve patterns of process 4
    "noun": ("noun", "verb"),
    "verb": ("noun", "verb"),
    "adjective": ("noun", "verb", "adjective", "adverb"),
    "adverb": ("noun", "verb", "adjective", "adverb"),
}
_MOST_AMBIGUITY = 0.5


def confirm(repeat: Repeat, evidence: Evidence, confirmed: Container[str], enough: int) -> str:
    """Processes 2 to 6. `confirmed` is the paper's online dictionary, and `enough` the frequency of process 6."""
    if not all(script_of(character) == "HAN" or _NUMBER.match(character) for character in repeat.text):
        return "D9"
    parts = evidence.parts(repeat.text)
    if _has_stop_word(parts):
        # What is left without it is as frequent at least, so it is among the repeats and is judged in its own right.
        return "D2"
    classes = [evidence.dictionary.get(part, "").split() for part in parts]
    is_long = [len(part) > 1 for part in parts]
    if len(parts) > 1 and _NUMBER.fullmatch(parts[-1]) and is_long[-2]:
        return "D6"
    if _NUMBER.fullmatch("".join(parts[:-1])) and is_long[-1]:
        return "D7"
    if classes[0] == ["classifier"] and is_long[-1] and "noun" in classes[-1]:
        return "D8"
    if len(parts) > 2 and is_long[0] and is_long[-1]:
        return "K3"

    is_pair = is_long == [True, True]
    if is_pair and any("function" in own for own in classes):
        return "D1"
    if evidence.in_context(repeat).ambiguous <= _MOST_AMBIGUITY:
        if is_pair and all(part in confirmed for part in parts):
            return "K1"
        first, *others = map(" ".join, classes)  # so a word of several classes fits no pattern
        return "K2" if len(others) == 1 and others[0] in _FOLLOWERS.get(first, ()) else "K4"
    return "K5" if len(repeat.places) >= enough else "D5"


def _has_stop_word(parts: list[str]) -> bool:
    stops = _stop_words()
    return parts[0] in stops["beginning"] or parts[-1] in stops["end"] or not stops["middle"].isdisjoint(parts[1:-1])


@cache
def _stop_words() -> dict[str, frozenset[str]]:
    lists = packaged_table(__file__, "word_edges.yaml")
    return {place: frozenset(words.split()) for place, words in lists.items()}
