"""Classes of English letters, phonemes and words."""

from functools import cache
from typing import NamedTuple

from hanlex.core.packaged import packaged_table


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
    table = packaged_table(__file__, "english_sounds.yaml")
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
