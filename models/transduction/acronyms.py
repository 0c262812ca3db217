"""Telling FBI, which is spelt out, from NATO and SMITH, which are read as words."""

import re
from collections.abc import Sequence
from functools import cache
from string import ascii_uppercase

from hanlex.core.packaged import packaged_table
from hanlex.data.resources.cmudict import cmudict

LONGEST_WITH_A_VOWEL = 5
_ALWAYS_SPELT = 3  # an unknown word of capitals up to this length
_VOWEL = re.compile("[aeiouy]")


def spell_out(capitals: str, script: str | None) -> str:
    return capitals.translate(_letter_names().get(script or "", {}))


def is_letters(part: str) -> bool:
    """For a part of a word in mixed case, such as the Ph of PhD, the i of iPhone or the AI of OpenAI."""
    is_short = len(part) == 1 or (part.isupper() and len(part) < _ALWAYS_SPELT)
    return part.isascii() and (is_short or not _VOWEL.search(part.lower()))


def is_spelt_out(capitals: str) -> bool:
    """By the dictionary's pronunciation if it has one, and otherwise by whether the letters can be said."""
    word = capitals.lower()
    if not _VOWEL.search(word):
        return True
    if len(word) > LONGEST_WITH_A_VOWEL:
        return False
    dictionary = cmudict()
    if word in dictionary:
        by_letters = [phoneme for letter in word for phoneme in dictionary[f"{letter}."]]
        return _unstressed(dictionary[word]) == _unstressed(by_letters)
    return len(word) <= _ALWAYS_SPELT or not _sayable_trigrams().issuperset(_trigrams(word))


@cache
def _letter_names() -> dict[str, dict[int, str]]:
    names = packaged_table(__file__, "letter_names.yaml")
    return {script: dict(zip(map(ord, ascii_uppercase), row.split(), strict=True)) for script, row in names.items()}


@cache
def _sayable_trigrams() -> set[str]:
    """From the longer words only, since the short ones include acronyms."""
    return set(_trigrams(" ".join(word for word in cmudict() if len(word) > _ALWAYS_SPELT + 1)))


def _trigrams(text: str) -> list[str]:
    framed = f" {text} "
    return [framed[start : start + 3] for start in range(len(text))]


def _unstressed(phonemes: Sequence[str]) -> list[str]:
    return [phoneme.rstrip("012") for phoneme in phonemes]
