"""What the ways of writing one name have in common."""

import re
import unicodedata

from anyascii import anyascii

from hanlex.text.unicode import script_of, usual_spelling

# A word with its inner apostrophes and its combining marks, and the signs of C++ and C#.
NAME_TOKEN = re.compile(r"[^\W_](?:[^\W_]|[\u0300-\u036f]|'(?=[^\W_]))*(?:[+#]+(?!\w))?")

_SHORT_FORMS = {"saint": "st", "mount": "mt", "fort": "ft", "junior": "jr"}


def name_key(name: str) -> str:
    """Its words in lower case, without the punctuation between them."""
    if name.isascii() and name.isalpha():
        return name.lower()
    words = NAME_TOKEN.findall(usual_spelling(name).lower().replace("&", " and "))
    if len(words) > 1:
        words = [_SHORT_FORMS.get(word, word) for word in words]
    return " ".join(words).replace("'", "")


def without_accents(text: str) -> str:
    """Only Latin letters change."""
    if text.isascii():
        return text
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return "".join(anyascii(letter) if script_of(letter) == "LATIN" else letter for letter in letters)
