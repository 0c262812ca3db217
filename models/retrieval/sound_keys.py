"""Keys under which an English word and its Hangul spelling look alike."""

import re
import unicodedata
from functools import cache
from typing import Any

from hanlex.core.packaged import packaged_table
from hanlex.data.resources.cmudict import cmudict

_DOUBLED = re.compile(r"(.)\1+")
_SILENT_R = re.compile("r(?![aeiou])")


def hangul_key(word: str) -> str:
    return _key(unicodedata.normalize("NFD", word).translate(_table()["jamo"]))


def english_keys(word: str) -> set[str]:
    """By its spelling, and by its pronunciation if CMUdict has it. Loanwords follow either."""
    table = _table()
    spelt = word
    for pattern, replacement in table["spelling"]:
        spelt = pattern.sub(replacement, spelt)
    spoken = "".join(table["phonemes"][phoneme.rstrip("012")] for phoneme in cmudict().get(word, ()))
    return {_key(sounds) for sounds in (spelt, _SILENT_R.sub("", spoken).replace("r", "l")) if sounds}


def _key(sounds: str) -> str:
    """A consonant is written with its kind, so that it weighs twice a vowel and a near miss costs half."""
    return _DOUBLED.sub(r"\1", sounds).translate(_table()["kinds"])


@cache
def _table() -> dict[str, Any]:
    table = packaged_table(__file__, "sound_keys.yaml")
    firsts = {"initials": 0x1100, "vowels": 0x1161, "finals": 0x11A8}
    return {
        "spelling": [(re.compile(pattern), replacement) for pattern, replacement in table["spelling"]],
        "phonemes": table["phonemes"],
        "jamo": {
            code: sound.strip("-")
            for name, first in firsts.items()
            for code, sound in enumerate(table[name].split(), first)
        },
        "kinds": {ord(letter): f"{number}{letter}" for number, kind in enumerate(table["kinds"]) for letter in kind},
    }
