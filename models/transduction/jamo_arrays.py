"""`hangul.from_jamo` for long texts, such as all the candidates of a batch."""

import unicodedata

import numpy as np

from hanlex.text.hangul import from_jamo

_FIRST_INITIAL, _FIRST_VOWEL, _FIRST_FINAL, _FIRST_SYLLABLE = 0x1100, 0x1161, 0x11A8, 0xAC00
_INITIALS, _VOWELS, _FINALS = 19, 21, 27
_SILENT_INITIAL, _NEUTRAL_VOWEL = 11, 18  # the places of ㅇ and ㅡ
_SHORT = 500  # characters, up to which regular expressions are the faster way


def syllables_of(jamo: str) -> str:
    if len(jamo) < _SHORT:
        return from_jamo(jamo)
    codes = np.frombuffer(f" {jamo} ".encode("utf-32-le", "surrogatepass"), np.uint32)
    # Being unsigned, a code before the first of a kind wraps round to far beyond its last.
    initials, vowels, finals = codes - _FIRST_INITIAL, codes - _FIRST_VOWEL, codes - _FIRST_FINAL
    is_initial, is_vowel, is_final = initials < _INITIALS, vowels < _VOWELS, finals < _FINALS
    # A syllable is written in the place of its vowel, or of the consonant that lacks one.
    joins = (is_initial[1:-1] & is_vowel[2:]) | (is_final[1:-1] & (is_vowel | is_initial)[:-2])
    places = np.flatnonzero(~joins) + 1
    has_vowel, is_lone_final = is_vowel.take(places), is_final.take(places)
    first, last = places - has_vowel, places + ~is_lone_final
    initial = np.where(is_initial.take(first), initials.take(first), _SILENT_INITIAL)
    vowel = np.where(has_vowel, vowels.take(places), _NEUTRAL_VOWEL)
    final = (finals.take(last) + 1) * is_final.take(last)
    syllables = _FIRST_SYLLABLE + (initial * _VOWELS + vowel) * (_FINALS + 1) + final
    written = np.where(has_vowel | is_lone_final | is_initial.take(places), syllables, codes.take(places))
    return unicodedata.normalize("NFC", text_of(written))


def text_of(codes: np.ndarray) -> str:
    return codes.astype("<u4", copy=False).tobytes().decode("utf-32-le", "surrogatepass")
