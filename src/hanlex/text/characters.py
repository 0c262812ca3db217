"""A text's characters as arrays: in one spelling, each with its kind and its place in the original."""

import sys
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hanlex.text.han import simplified
from hanlex.text.unicode import script_of, usual_spelling
from hanlex.text.vocabulary import code_points

HAN_NUMERALS = "〇○零一二两三四五六七八九十廿百千万亿"

_JOINER = 0x200D
_KIND_BITS = 4
_KIND_MASK = 2**_KIND_BITS - 1


class Kind(IntEnum):
    SPACE = 1
    MARK = 2  # belongs to the character before it
    DIGIT = 3
    CAPITAL = 4
    LETTER = 5
    HAN = 6
    HAN_NUMERAL = 7
    HANGUL = 8
    HIRAGANA = 9
    KATAKANA = 10
    PUNCTUATION = 11
    SYMBOL = 12


class Characters(NamedTuple):
    """Without white space. A letter with its accents, a decomposed syllable or a joined emoji is one character."""

    codes: NDArray[np.int64]  # in the usual spelling, in lower case, and with Han simplified
    kinds: NDArray[np.int64]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]


# code << _KIND_BITS | kind, or 0 until the character is first met. Threads can only write the same value twice.
_DESCRIPTIONS = np.zeros(sys.maxunicode + 1, dtype=np.int32)


def read_characters(text: str) -> Characters:
    given = code_points(text)
    described = _described(given)
    kinds = described & _KIND_MASK
    filled = kinds != Kind.SPACE
    attached = kinds == Kind.MARK
    if attached.any():
        attached[1:] |= (given[:-1] == _JOINER) & (kinds[1:] == Kind.SYMBOL)
        attached[1:] &= filled[:-1]
        attached[0] = False
        starts = np.flatnonzero(filled & ~attached)
        ends = np.flatnonzero(filled & ~np.append(attached[1:], False)) + 1
        joined = np.flatnonzero(ends - starts > 1)
        # No composed character has more than four parts.
        parts = (text[start : min(end, start + 4)] for start, end in zip(starts[joined], ends[joined], strict=True))
        described[starts[joined]] = _described(
            code_points("".join((usual_spelling(part) or part)[0] for part in parts))
        )
    else:
        starts = np.flatnonzero(filled)
        ends = starts + 1
    described = described[starts]
    return Characters(described >> _KIND_BITS, described & _KIND_MASK, starts, ends)


def read_stream(texts: Sequence[str]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Codes and kinds with no places. Each text stands between spaces, with single spaces in it and a 0 behind it."""
    joined = " " + " \0 ".join(texts) + " \0"
    if joined.count("\0") > len(texts):
        return read_stream([text.replace("\0", " ") for text in texts])
    described = _described(code_points(joined))
    if (described & _KIND_MASK == Kind.MARK).any():
        described = _described(code_points(usual_spelling(joined)))
    is_blank = described & _KIND_MASK == Kind.SPACE
    described[is_blank] = ord(" ") << _KIND_BITS | Kind.SPACE
    described = described[np.append(True, ~(is_blank[1:] & is_blank[:-1]))]
    return described >> _KIND_BITS, described & _KIND_MASK


def is_space(text: str) -> NDArray[np.bool_]:
    return _described(code_points(text)) & _KIND_MASK == Kind.SPACE


def respelled(text: str) -> tuple[str, list[int] | None]:
    """The usual spelling, and for each of its positions and its end the one in `text`; None if they are the same."""
    plain = usual_spelling(text)
    if len(plain) == len(text):
        return plain, None
    characters = read_characters(text)
    parts: list[str] = []
    places: list[int] = []
    done = 0
    for start, end in zip(characters.starts.tolist(), characters.ends.tolist(), strict=True):
        part = usual_spelling(text[start:end])
        parts += [" " * (start - done), part]
        places += [*range(done, start), *[start] * len(part)]
        done = end
    return "".join(parts), [*places, done]


def _described(codes: NDArray[np.int64]) -> NDArray[np.int64]:
    described = _DESCRIPTIONS.take(codes)
    if not described.all():
        for code in set(codes[described == 0].tolist()):
            character = simplified((usual_spelling(chr(code)) or chr(code))[0])
            kind = _kind(character) if usual_spelling(chr(code)) else Kind.MARK
            _DESCRIPTIONS[code] = ord(character.lower()[0]) << _KIND_BITS | kind
        described = _DESCRIPTIONS.take(codes)
    return described.astype(np.int64)


def _kind(character: str) -> Kind:
    category = unicodedata.category(character)
    if character.isspace():
        return Kind.SPACE
    is_later_jamo = "\u1160" <= character <= "\u11ff"
    is_skin_tone = "\U0001f3fb" <= character <= "\U0001f3ff"
    if category in ("Mn", "Me", "Cf") or is_later_jamo or is_skin_tone:
        return Kind.MARK
    if character in HAN_NUMERALS:
        return Kind.HAN_NUMERAL
    if script := script_of(character):
        return Kind.__members__.get(script, Kind.CAPITAL if character.isupper() else Kind.LETTER)
    return {"N": Kind.DIGIT, "P": Kind.PUNCTUATION}.get(category[0], Kind.SYMBOL)
