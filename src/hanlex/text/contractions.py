"""Korean morphemes as they are written together: 하 + 았 + 다 is 했다."""

import re
import unicodedata
from collections.abc import Sequence

_LONE_FINALS = dict(zip("ㄴㄹㅁㅂㅆᆫᆯᆷᆸᆻ", "ᆫᆯᆷᆸᆻ" * 2, strict=True))
_VOWEL_ENDING = re.compile("(?:[아어][서야도요라]?|[았었]었?) ?")
_FUSED_VOWELS = {"ᅡ": "ᅡ", "ᅥ": "ᅥ", "ᅢ": "ᅢ", "ᅦ": "ᅦ", "ᅧ": "ᅧ", "ᅩ": "ᅪ", "ᅮ": "ᅯ", "ᅵ": "ᅧ"}
_RIEUL, _EU = "ᆯ", "ᅳ"


def contracted(morphemes: Sequence[str]) -> list[str]:
    """One for each, and each ends in a space if one follows. What fuses into the syllable before it moves there.

    Only the regular contractions are made, since the spelling does not tell which stems are irregular.
    """
    written = list(morphemes)
    last = 0  # the latest morpheme with something left of it
    for number in range(1, len(written)):
        if syllable := _fused(written[last][-1:], written[number]):
            written[last] = written[last][:-1] + syllable
            written[number] = written[number][1:]
        last = number if written[number] else last
    return written


def _fused(syllable: str, ending: str) -> str | None:
    """The syllable with the ending's first letter in it."""
    if not "가" <= syllable <= "힣":
        return None
    initial, vowel, *final = list(unicodedata.normalize("NFD", syllable))
    if ending[:1] in _LONE_FINALS and final in ([], [_RIEUL]):
        return unicodedata.normalize("NFC", initial + vowel + _LONE_FINALS[ending[0]])
    if final or not _VOWEL_ENDING.fullmatch(ending):
        return None
    _, own_vowel, *own_final = list(unicodedata.normalize("NFD", ending[0]))
    fused = "ᅢ" if syllable == "하" else own_vowel if vowel == _EU else _FUSED_VOWELS.get(vowel)
    return fused and unicodedata.normalize("NFC", "".join([initial, fused, *own_final]))
