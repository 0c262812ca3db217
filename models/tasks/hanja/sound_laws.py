"""How a character's reading changes with the sounds beside it, by the Korean spelling standard (한글 맞춤법)."""

import unicodedata

_RIEUL, _NIEUN, _IEUNG = "\u1105", "\u1102", "\u110b"
_DIGEUT, _JIEUT = "\u1103", "\u110c"
_FINAL_NIEUN, _FINAL_SIOT = "\u11ab", "\u11ba"
_I_OR_Y = "\u1163\u1164\u1167\u1168\u116d\u1172\u1175"


def at_word_start(syllable: str) -> str:
    """The initial sound law: 락 becomes 낙, and 리 and 녀 become 이 and 여."""
    initial, vowel, *final = list(unicodedata.normalize("NFD", syllable).ljust(2))
    if initial in (_RIEUL, _NIEUN):
        return unicodedata.normalize("NFC", "".join([_IEUNG if vowel in _I_OR_Y else _NIEUN, vowel, *final]))
    return syllable


def after_syllable(before: str, syllable: str) -> str:
    """렬 and 률 become 열 and 율 after a vowel or ㄴ."""
    is_soft = syllable in "렬률" and _letters(before)[2:] in ("", _FINAL_NIEUN)
    return at_word_start(syllable) if is_soft else syllable


def negation_before(syllable: str) -> str:
    """不 is 부 before ㄷ and ㅈ."""
    return "부" if _letters(syllable)[0] in (_DIGEUT, _JIEUT) else "불"


def has_linking_siot(syllable: str) -> bool:
    """No character's own reading ends in ㅅ."""
    return _letters(syllable).endswith(_FINAL_SIOT)


def _letters(syllable: str) -> str:
    return unicodedata.normalize("NFD", syllable)
