"""The usual spelling of text, and the scripts it is written in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

# NFKC alone would go too far: it makes ㅠ a vowel that joins the syllable before it, and ™ the letters TM.
_WIDTH_VARIANTS = re.compile("[\uff01-\uff9f\ufb00-\ufb06]+")
_PLAIN_FORMS = str.maketrans(
    dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")  # invisible
    | dict.fromkeys("\u00a0\u2007\u202f\u3000", " ")
    | dict.fromkeys("’‘ʼʻ", "'")
    | dict.fromkeys("“”", '"')
    | dict.fromkeys("‐‑‒–−", "-")
)
_SCRIPT_NAMES = {"CJK": "HAN", "KATAKANA-HIRAGANA": "KATAKANA"}


def usual_spelling(text: str) -> str:
    """Composed, in ordinary widths, with plain spaces, apostrophes and hyphens. Case is kept."""
    if text.isascii():
        return text
    text = _WIDTH_VARIANTS.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    return unicodedata.normalize("NFC", text.translate(_PLAIN_FORMS))


def comparable(text: str) -> str:
    """What two spellings of the same thing share: the usual spelling, in lower case and singly spaced."""
    return " ".join(usual_spelling(text).lower().split())


@lru_cache(maxsize=2**16)
def script_of(character: str) -> str | None:
    """LATIN, HANGUL, HAN, KATAKANA, CYRILLIC and so on; None for anything but a letter."""
    if not character.isalpha():
        return None
    word = unicodedata.name(character, "UNKNOWN").partition(" ")[0]
    return _SCRIPT_NAMES.get(word, word)


def main_script(texts: Iterable[str]) -> str | None:
    """The script of most of the letters."""
    counts: Counter[str] = Counter()
    for character, count in Counter("".join(texts)).items():
        if script := script_of(character):
            counts[script] += count
    return counts.most_common(1)[0][0] if counts else None
