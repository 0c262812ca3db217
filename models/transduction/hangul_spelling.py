"""From phonemes to Hangul, by what the Korean standard's tables for all languages share."""

import re
import unicodedata

from hanlex.text.hangul import from_jamo, to_jamo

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
        ("(?<=[zʤʒʧʦZ])j", ""),  # no glide is written after ㅈ and ㅊ
        (f"^([lmn])(?!{_NUCLEUS})", r"\1ɨ"),
        (f"l([mn])(?!{_NUCLEUS})", r"lɨ\1"),  # film is 필름
        (f"(?<=[^\n'mnŋKPTLMN])l(?={_NUCLEUS})", "Lr"),
        (f"(?<=[mnŋKPTLMN])([lmn])(?!{_NUCLEUS})", r"\1ɨ"),
        (f"l(?!{_NUCLEUS})", "L"),
        (f"m(?!{_NUCLEUS})", "M"),
        (f"n(?!{_NUCLEUS})", "N"),
        (f"([{''.join(_INITIALS)}])(?!{_NUCLEUS})", r"\1ɨ"),
    )
]
_NUCLEI = re.compile(_NUCLEUS)
_CONSONANTS = str.maketrans(_INITIALS | _FINALS | {"'": ""})
_ACCENTED = re.compile(f"(?![{VOWELS}ŋ])[À-ž]")


def phonemes_to_hangul(text: str) -> str:
    """Each line is a word. An apostrophe parts two syllables, and Hangul stays as it is."""
    text = _ACCENTED.sub(lambda match: unicodedata.normalize("NFD", match[0])[0], text)
    for pattern, replacement in _STEPS:
        text = pattern.sub(replacement, text)
    return from_jamo(_NUCLEI.sub(lambda match: _VOWELS[match[0]], text).translate(_CONSONANTS))
