"""Cutting a name into words, and a list of names into pairs of words to learn from."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import groupby

from anyascii import anyascii

from hanlex.text.unicode import script_of

SPACES = " ·・•"  # what may stand between the words of a name
_NEVER_IN_A_WORD = set(SPACES + "-.,")
_COMMON_SHARE, _COMMON_COUNT = 0.01, 5


@lru_cache(maxsize=2**16)
def is_letter(character: str) -> bool:
    """Combining marks count, since many scripts write vowels with them; an emoji's modifiers do not."""
    return unicodedata.category(character)[0] in "LM" and not (
        "\ufe00" <= character <= "\ufe0f" or character == "\u20e3"
    )


def common_signs(texts: Sequence[str]) -> set[str]:
    """Other characters that a list uses as letters, as tone digits in pinyin or `|` in romanised Arabic."""
    counts = Counter(sign for text in texts if not text.isalpha() for sign in set(text) if not is_letter(sign))
    least = max(_COMMON_COUNT, _COMMON_SHARE * len(texts))
    return {sign for sign, count in counts.items() if count >= least and not sign.isspace()} - _NEVER_IN_A_WORD


def split_words(text: str, in_word: Callable[[str], bool]) -> list[str]:
    """Gaps and words in turn, starting and ending with a gap. An apostrophe inside a word stays in it."""
    parts = [""]
    for is_word, characters in groupby(text, in_word):
        run = "".join(characters)
        if is_word:
            parts += [run, ""]
        else:
            parts[-1] = run
    joined: list[list[str]] = [[parts[0]]]
    for index in range(1, len(parts), 2):
        if len(joined) > 1 and joined[-1] == ["'"]:
            joined.pop()
            joined[-1] += ["'", parts[index]]
        else:
            joined.append([parts[index]])
        joined.append([parts[index + 1]])
    return ["".join(pieces) for pieces in joined]


def plain_letters(character: str) -> Iterable[str]:
    """Ever plainer spellings of a letter: e for é, and ss for ß. A mark alone is dropped."""
    decomposed = unicodedata.normalize("NFKD", character)
    bare = "".join(part for part in decomposed if not unicodedata.combining(part))
    if script_of(character) != "HANGUL":  # or ㅠ would become the vowel of 유
        yield bare.lower()
    if script_of(character) == "LATIN":
        yield anyascii(character).lower()
