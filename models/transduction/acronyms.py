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
_BEFORE = {"St": "Saint", "Mt": "Mount", "Ft": "Fort", "Dr": "Doctor", "Mr": "Mister"}
_AFTER = {"Jr": "Junior", "Sr": "Senior"}
_TITLE = re.compile(rf"\b(?:{'|'.join(_BEFORE)})\.?(?= [A-Z])|(?<=[a-z,] )(?:{'|'.join(_AFTER)})\b\.?")


def with_titles_in_full(name: str) -> str:
    """St. before a name, Jr. after one, and their like."""
    return _TITLE.sub(lambda match: (_BEFORE | _AFTER)[match[0].rstrip(".")], name)


def spell_out(capitals: str, script: str | None) -> str:
    return capitals.translate(_letter_names().get(script or "", {}))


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
