"""Korean morphemes, from Kiwi, and the words that only sound Sino-Korean."""

import re
import threading
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from hanlex.data.errors import HanlexError
from hanlex.data.hanja import HANGUL_RUN

NOUNS = frozenset({"NNG", "NNP", "NNB", "NR"})
AFFIXES_AND_ROOTS = frozenset({"XPN", "XSN", "XR"})
MODIFIERS = frozenset({"MM", "MAG"})
PREDICATES = frozenset({"VV", "VA"})

_PIECE = re.compile(r"(?s).{1,1000}$|.{500,1000}\s|.{1000}")  # so that the time is linear in a text's length
_SURROGATE = re.compile("[\ud800-\udfff]")
_LOCK = threading.Lock()


class Morpheme(NamedTuple):
    start: int
    end: int
    tag: str  # of the Sejong set


def morphemes(text: str) -> list[Morpheme]:
    """Those that stand in the text as whole Hangul syllables; contracted endings and the like are left out."""
    found: list[Morpheme] = []
    for piece in _PIECE.finditer(_SURROGATE.sub(" ", text)):
        if HANGUL_RUN.search(piece[0]):
            with _LOCK:
                tokens = _kiwi().tokenize(piece[0])
            for token in tokens:
                start, tag = piece.start() + token.start, token.tag.partition("-")[0]
                # In 위해 the stem 위하 has merged with its ending, but its root still stands in the text.
                stands = token.form.removesuffix("하") if tag in PREDICATES else token.form
                if stands and text.startswith(stands, start) and not (found and start < found[-1].end):
                    runs = HANGUL_RUN.finditer(text, start, start + len(token.form))
                    found += [Morpheme(*run.span(), tag) for run in runs]
    return found


def adjacent_groups(
    chosen: Sequence[Morpheme], text: str, longest: int, across_spaces: bool = True
) -> list[list[Morpheme]]:
    """Runs of morphemes with nothing between them, or a space, of up to `longest` characters."""
    groups: list[list[Morpheme]] = []
    for morpheme in chosen:
        is_near = groups and morpheme.end - groups[-1][0].start <= longest
        if is_near and text[groups[-1][-1].end : morpheme.start] in ("", " " * across_spaces):
            groups[-1].append(morpheme)
        else:
            groups.append([morpheme])
    return groups


@cache
def native_words() -> frozenset[str]:
    return frozenset(_listed("native_words.txt"))


@cache
def one_syllable_words() -> dict[str, str]:
    return {pair[0]: pair[1] for pair in _listed("one_syllable_words.txt")}


def _listed(name: str) -> list[str]:
    lines = (files("hanlex.data") / name).read_text(encoding="utf-8").splitlines()
    return [word for line in lines if not line.startswith("#") for word in line.split()]


@cache
def _kiwi() -> Any:
    try:
        from kiwipiepy import Kiwi
    except ImportError:
        raise HanlexError(
            "Korean running text needs the Kiwi analyzer. Install it with `pip install kiwipiepy`, "
            "or with hanlex's extra named korean."
        ) from None
    return Kiwi()
