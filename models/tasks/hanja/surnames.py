"""Telling a personal name from a word, since a surname has a reading of its own: 金 is 김, and otherwise 금."""

import re
from collections.abc import Container

from hanlex.models.tasks.hanja.word_lists import personal_names

_GIVEN_NAME = 2  # characters, at most
# What may stand between a surname and its title, as in 金 前 大統領 and 金副社長.
_BEFORE_TITLE = re.compile(" ?(?:[前現故전현] ?)?[副부]?")
_PARTICLE = re.compile("[^가-힣]|$|[은는이가을를의와과도만에께님]")


def name_at_start(run: str, after: str, words: Container[str], suffixes: Container[str]) -> tuple[int, int]:
    """The lengths of the surname and the given name that start a run of Hanja, or zeros. `after` follows the run."""
    names = personal_names()
    surname = next((size for size in (2, 1) if len(run) >= size and run[:size] in names.surnames), 0)
    if not surname:
        return 0, 0
    rest = run[surname:]
    if _starts_with_title(rest + after):
        return surname, 0
    if run in words:
        return 0, 0
    for size in range(min(_GIVEN_NAME, len(rest)), 0, -1):
        given = rest[:size]
        has_title = _starts_with_title(rest[size:] + after)
        if run[: surname + size] in words or not (has_title or size == len(rest)):
            continue
        is_usual = names.given_names.issuperset(given)
        is_compound = given in words or run[:2] in words or given[-1] in suffixes
        if is_usual or (size == _GIVEN_NAME and not is_compound):
            return surname, size
    return 0, 0


def _starts_with_title(text: str) -> bool:
    gap = _BEFORE_TITLE.match(text)
    starts = {len(text) - len(text.removeprefix(" ")), gap.end() if gap else 0}
    return any(
        text.startswith(title, start) and _is_whole(title, text, start)
        for start in starts
        for title in personal_names().titles
    )


def _is_whole(title: str, text: str, start: int) -> bool:
    """A title of one syllable must not be the start of another word (金 모으기), nor the particle 가."""
    if len(title) > 1:
        return True
    return title != "가" and bool(_PARTICLE.match(text, start + 1))
