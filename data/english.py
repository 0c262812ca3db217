"""Classes of English letters, phonemes and words."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import yaml


class EnglishSounds(NamedTuple):
    vowel_letters: str
    semivowel_letters: str
    syllabic_letters: str
    vowels: frozenset[str]
    semivowels: frozenset[str]
    similar: dict[str, list[str]]
    greek_prefixes: tuple[str, ...]
    greek_suffixes: tuple[str, ...]


@cache
def english_sounds() -> EnglishSounds:
    table = yaml.safe_load((files("hanlex.data") / "english_sounds.yaml").read_bytes())
    return EnglishSounds(
        table["vowel_letters"],
        table["semivowel_letters"],
        table["syllabic_letters"],
        frozenset(table["vowels"].split()),
        frozenset(table["semivowels"].split()),
        {letter: phonemes.split() for letter, phonemes in table["similar"].items()},
        tuple(table["greek_prefixes"].split()),
        tuple(table["greek_suffixes"].split()),
    )


def is_greek(word: str) -> bool:
    return word.startswith(english_sounds().greek_prefixes) or word.endswith(english_sounds().greek_suffixes)
