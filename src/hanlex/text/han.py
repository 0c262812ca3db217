"""Han characters in one script, and any character in Latin letters."""

from functools import cache, lru_cache
from typing import Any

from anyascii import anyascii

from hanlex.text.unicode import script_of


def simplified(text: str) -> str:
    """Character by character, so that offsets hold."""
    return "".join(map(_simplified, text))


@lru_cache(maxsize=2**16)
def romanized(character: str) -> str:
    """Toneless pinyin for Han, and a plain romanisation for other letters. Empty for anything else."""
    if script_of(character) == "HAN":
        from pypinyin import lazy_pinyin

        spelt = "".join(lazy_pinyin(character))
    else:
        spelt = anyascii(character) if character.isalpha() else ""
    return "".join(letter for letter in spelt.lower() if "a" <= letter <= "z")


@lru_cache(maxsize=2**16)
def _simplified(character: str) -> str:
    converted = _converter().convert(character) if script_of(character) == "HAN" else character
    return converted if len(converted) == 1 else character


@cache
def _converter() -> Any:
    from opencc import OpenCC

    return OpenCC("t2s")
