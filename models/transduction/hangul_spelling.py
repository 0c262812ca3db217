"""From phonemes to Hangul, by what the Korean standard's tables for all languages share."""

import re
import unicodedata

import numpy as np

from hanlex.models.transduction.jamo_arrays import syllables_of, text_of
from hanlex.text.hangul import to_jamo
from hanlex.text.vocabulary import code_points

VOWELS = "aeiouøüəæɨ"

_INITIALS = dict(zip("bvpfdtgkszʤʒʧʦʃhmnrlSZ", "ᄇᄇᄑᄑᄃᄐᄀᄏᄉᄌᄌᄌᄎᄎᄉᄒᄆᄂᄅᄅᄊᄍ", strict=True))
_FINALS = dict(zip("KPTLMNŋ", "ᆨᆸᆺᆯᆷᆫᆼ", strict=True))
_VOWELS = {
    glide + vowel: to_jamo(syllable)
    for glide, syllables in {
        "": "아에이오우외위어애으",
        "j": "야예이요유예위여얘이",
        "w": "와웨위워우외위워왜우",
    }.items()
    for vowel, syllable in zip(VOWELS, syllables, strict=True)
}
_NUCLEUS = f"[jw]?[{VOWELS}]"
# A step looks behind only after its first letter, since a pattern that starts with a letter is found much faster.
_STEPS = [
    (re.compile(pattern, re.MULTILINE), replacement)
    for pattern, replacement in (
        ("[cq]", "k"),
        ("x", "ks"),
        ("y", "i"),
        (r"([bvpfdtgkszʤʒʧʦʃhrlj])\1+", r"\1"),
        (f"j(?![{VOWELS}])", "i"),
        (f"w(?![{VOWELS}])", "u"),
        (f"([ʃʒʧʤ])(?!{_NUCLEUS})", r"\1i"),
        (f"ʃ(?=[{VOWELS}])(?!ø)", "ʃj"),
        ("j(?<=[zʤʒʧʦZ]j)", ""),  # no glide is written after ㅈ and ㅊ
        (f"([lmn])(?<!..)(?!{_NUCLEUS})", r"\1ɨ"),
        (f"l([mn])(?!{_NUCLEUS})", r"lɨ\1"),  # film is 필름
        (f"l(?<=[^\n'mnŋKPTLMN]l)(?={_NUCLEUS})", "Lr"),
        (f"([lmn])(?<=[mnŋKPTLMN].)(?!{_NUCLEUS})", r"\1ɨ"),
        (f"l(?!{_NUCLEUS})", "L"),
        (f"m(?!{_NUCLEUS})", "M"),
        (f"n(?!{_NUCLEUS})", "N"),
        (f"'(?<=[{''.join(_INITIALS)}]')", "ɨ"),  # any other consonant with no vowel gets ㅡ with its syllable
    )
]
_JAMO = _INITIALS | _FINALS | {vowel: _VOWELS[vowel] for vowel in VOWELS}
_JAMO_CODES = np.array([ord(_JAMO.get(chr(code), chr(code))) for code in range(ord(max(_JAMO)) + 1)])
_GLIDES = re.compile(f"[jw][{VOWELS}]")
_ACCENTED = re.compile(f"[À-ž](?<![{VOWELS}ŋ])")


def phonemes_to_hangul(text: str) -> str:
    """Each line is a word. An apostrophe parts two syllables, and Hangul stays as it is."""
    text = _ACCENTED.sub(lambda match: unicodedata.normalize("NFD", match[0])[0], text)
    for pattern, replacement in _STEPS:
        text = pattern.sub(replacement, text)
    codes = code_points(_GLIDES.sub(lambda match: _VOWELS[match[0]], text).replace("'", ""))
    return syllables_of(text_of(np.where(codes < len(_JAMO_CODES), _JAMO_CODES.take(codes, mode="clip"), codes)))
