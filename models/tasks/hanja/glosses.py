"""Words that are written in both scripts, as in 한자(漢字)."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from hanlex.data.records.hanja_entries import HAN_RUN

_BRACKETED = re.compile(r" ?[(（\[]([^()（）\[\]]{1,64})[)）\]]")


class Gloss(NamedTuple):
    start: int  # of the word
    end: int  # of the bracket after it
    hangul: str
    hanja: str


def glossed(word: str, spelling: str) -> str:
    """The word, with each run of the spelling's Hanja in brackets after its syllables."""
    pieces, done = [], 0
    for run in HAN_RUN.finditer(spelling):
        pieces += [word[done : run.end()], f"({run[0]})"]
        done = run.end()
    return "".join([*pieces, word[done:]])


def existing_glosses(text: str, can_read_as: Callable[[str, str], bool]) -> Iterator[Gloss]:
    """Brackets that repeat the word before them in the other script, whatever the spacing of the two."""
    done = 0
    for bracket in _BRACKETED.finditer(text):
        inside = bracket[1]
        start = bracket.start()
        missing = len(inside.replace(" ", ""))
        while missing and start > done:
            start -= 1
            missing -= text[start] != " "
        outside = text[start : bracket.start()]
        hangul, hanja = (outside, inside) if HAN_RUN.search(inside) else (inside, outside)
        has_both_scripts = HAN_RUN.search(hanja) and not HAN_RUN.search(hangul)
        if has_both_scripts and can_read_as(hanja.replace(" ", ""), hangul.replace(" ", "")):
            yield Gloss(start, bracket.end(), hangul, hanja)
            done = bracket.end()
