"""The terms of an index that can change. Every word gives some, and each knows its place in the text."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hanlex.text.index_terms import UNSPACED, folded, stem_of
from hanlex.text.unicode import usual_spelling

# The first character of a term that is no ordinary word.
STOP = " "  # kept for phrases, and for a query that has nothing else
NAMED = "^"  # a stop word that is written as a name: WHO, IT, vitamin A
LISTED = "="  # an entry of the user's dictionary

CAPITALISED_NAMES = frozenset(("A", "May", "More", "Will"))

_CHARACTERS = f"{UNSPACED}〇"
_CHARACTER = f"[{_CHARACTERS}][\u3099\u309a]?|[\u1100-\u1112][\u1161-\u1175][\u11a8-\u11c2]?|[ｦ-ﾝ][ﾞﾟ]?"
_LETTER = f"[^\\W_{_CHARACTERS}\u1100-\u11ffｦ-ﾟ]"
_MARKS = "[\u0300-\u036f\u0900-\u0963\u0966-\u0dff\u00ad\u200b-\u200d\u2060\ufeff]"  # which `\w` leaves out
_PICTOGRAPH = "[\u2600-\u27bf\U0001f300-\U0001faff]"


def _word_pattern(letter: str, run: str) -> str:
    joint = rf"(?:(?<=\d)[.,](?=\d)|['-])(?={letter})"
    return rf"(?:[A-Za-z]\.){{2,}}(?!{letter})|{run}(?:{joint}{run})*+(?:\+\+|#(?!\w))?"


# Each has one group, so that `split` gives the words and what is between them.
_ASCII_WORD = re.compile(f"({_word_pattern('[A-Za-z0-9]', '[A-Za-z0-9]++')})")
_WORD = re.compile(f"({_CHARACTER}|{_word_pattern(_LETTER, f'{_LETTER}++(?:{_MARKS}++{_LETTER}*+)*+')}|{_PICTOGRAPH})")
_IS_CHARACTER = re.compile(_CHARACTER)
_PIECE = re.compile(r"\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:\.\d+)*|[^\d.,+#'-]+(?:'[^\d.,+#'-]+)*(?:\+\+|#)?")
_HUMP = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_SAME_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if code != 0xFF0C} | dict.fromkeys(
    (0x2018, 0x2019, 0x02BC), 39
)
_SAME_WIDTH |= dict.fromkeys((0x2010, 0x2011), 45) | dict.fromkeys((0x201C, 0x201D), 34)
_VARIANT = re.compile(f"[{re.escape(''.join(map(chr, _SAME_WIDTH)))}]+")
_SHORT_PART = 2


class Term(NamedTuple):
    text: str
    start: int
    end: int
    is_extra: bool = False  # another reading of the same letters, which a phrase does not look at


def plain_marks(text: str) -> str:
    """With ASCII for its look-alikes. Every character stays in its place."""
    return text if text.isascii() else _VARIANT.sub(lambda match: match[0].translate(_SAME_WIDTH), text)


def word_pattern(text: str) -> re.Pattern[str]:
    """For a text with `plain_marks`. Each character of an unspaced script is a word."""
    return _ASCII_WORD if text.isascii() else _WORD


def is_character(word: str) -> bool:
    """Whether it begins with a character of an unspaced script."""
    return not word.isascii() and _IS_CHARACTER.match(word) is not None


@lru_cache(maxsize=2**17)
def terms_of_word(word: str, stops: frozenset[str]) -> tuple[Term, ...]:
    """With offsets in the word. iPhone15 gives iphone, 15 and iphone15; Wi-Fi gives wi, fi and wifi."""
    if is_character(word):
        return (Term((STOP if (plain := folded(word)) in stops else "") + plain, 0, len(word)),)
    if word.endswith("."):  # U.S.
        return tuple(term._replace(start=0, end=len(word)) for term in _of_letters(word.replace(".", ""), 0, stops))
    terms, start, chunks = list[Term](), 0, word.split("-")
    for chunk in chunks:
        pieces = list(_PIECE.finditer(chunk))
        for piece in pieces:
            if piece[0][0].isdecimal():
                terms.append(Term(folded(piece[0]).replace(",", ""), start + piece.start(), start + piece.end()))
            else:
                terms += _of_letters(piece[0], start + piece.start(), stops)
        if len(pieces) > 1 and chunk.isalnum():
            terms.append(Term(folded(chunk), start, start + len(chunk), True))
        start += len(chunk) + 1
    if len(chunks) == 2 and (joined := folded("".join(chunks))).isalnum() and not joined.isdecimal():
        if not joined.isalpha():
            terms.append(Term(joined, 0, len(word), True))
        elif min(map(len, chunks)) <= _SHORT_PART:
            terms.append(Term(stem_of(joined), 0, len(word), True))
    return tuple(terms)


def _of_letters(letters: str, start: int, stops: frozenset[str]) -> Iterator[Term]:
    plain, end = folded(letters), start + len(letters)
    if (base := plain.partition("'")[0]) in stops or (plain.endswith("n't") and "not" in stops):
        yield Term(STOP + plain, start, end)
        written = usual_spelling(letters).partition("'")[0]
        if written in CAPITALISED_NAMES or (len(written) > 1 and written.isupper() and base in stops):
            yield Term(NAMED + base, start, end, True)
    elif plain:
        yield Term(stem_of(plain), start, end)
        if not (letters[1:].islower() or letters.isupper()) and letters.isascii():
            humps = list(_HUMP.finditer(letters))
            if len(humps) > 1 and min(len(hump[0]) for hump in humps) > 1:  # getUserName
                for hump in humps:
                    if (part := hump[0].lower()) not in stops:
                        yield Term(stem_of(part), start + hump.start(), start + hump.end(), True)
