"""Hangul syllables to jamo and back."""

import re
import unicodedata
from enum import IntEnum

SILENT_INITIAL = "\u110b"
_NEUTRAL_VOWEL = "\u1173"  # ㅡ, which loanword spelling gives a consonant that has no vowel
_INITIAL, _VOWEL, _FINAL = "\u1100-\u1112", "\u1161-\u1175", "\u11a8-\u11c2"

_SYLLABLES = re.compile("[가-힣]+")
_BARE_INITIAL = re.compile(f"([{_INITIAL}])(?![{_VOWEL}])")
_BARE_VOWEL = re.compile(f"(?<![{_INITIAL}])(?=[{_VOWEL}])")
_BARE_FINAL = re.compile(f"(?<![{_VOWEL}])(?=[{_FINAL}])")


def to_jamo(text: str) -> str:
    """Spell syllables as the jamo that are heard: the silent initial ㅇ is left out."""
    jamo = _SYLLABLES.sub(lambda match: unicodedata.normalize("NFD", match[0]), text)
    return jamo.replace(SILENT_INITIAL, "")


def from_jamo(jamo: str) -> str:
    """Undo `to_jamo`. Any sequence gives whole syllables: a consonant with no vowel gets ㅡ."""
    jamo = _BARE_INITIAL.sub(rf"\1{_NEUTRAL_VOWEL}", jamo)
    jamo = _BARE_FINAL.sub(_NEUTRAL_VOWEL, jamo)
    return unicodedata.normalize("NFC", _BARE_VOWEL.sub(SILENT_INITIAL, jamo))


class SyllableState(IntEnum):
    """Where a sequence of jamo stands. It needs no ㅡ added if it ends in one of the first two states."""

    CLOSED = 0
    OPEN = 1
    AFTER_INITIAL = 2
    BROKEN = 3

    def after(self, symbols: str) -> "SyllableState":
        state = self
        for symbol in symbols:
            is_vowel, is_final = "\u1161" <= symbol <= "\u1175", "\u11a8" <= symbol <= "\u11c2"
            if (
                state == self.BROKEN
                or (state == self.AFTER_INITIAL and not is_vowel)
                or (is_final and state != self.OPEN)
            ):
                return self.BROKEN
            state = self.OPEN if is_vowel else self.AFTER_INITIAL if "\u1100" <= symbol <= "\u1112" else self.CLOSED
        return state
