"""The model-written lists in `rule_files/`, as sets and tables."""

from functools import cache
from typing import NamedTuple

from hanlex.core.packaged import packaged_table, packaged_text
from hanlex.data.records.hanja_entries import HAN_RUN


class PersonalNames(NamedTuple):
    surnames: dict[str, str]  # from Hanja to Hangul
    titles: tuple[str, ...]  # in both scripts
    given_names: frozenset[str]  # their usual characters


class Sense(NamedTuple):
    hanja: str
    cues: tuple[str, ...]  # words that stand near it; a verb as its stem


@cache
def native_words() -> frozenset[str]:
    """Released models depend on this list as it is, so new words go into `more_native_words.txt`."""
    return frozenset(_words("native_words.txt"))


@cache
def all_native_words() -> frozenset[str]:
    return native_words().union(_words("more_native_words.txt"))


@cache
def native_parts() -> frozenset[str]:
    return frozenset(_words("native_parts.txt"))


@cache
def one_syllable_words() -> dict[str, str]:
    return dict(map(_halves, _words("one_syllable_words.txt")))


@cache
def affixes() -> dict[str, str]:
    """From -적 to 的, and from 비- to 非."""
    return {HAN_RUN.sub("", entry): entry.strip("-")[1] for entry in _words("affixes.txt")}


@cache
def verb_roots() -> dict[str, str]:
    return dict(map(_halves, _words("verb_roots.txt")))


@cache
def counters() -> dict[str, str]:
    return dict(map(_halves, _words("counters.txt")))


@cache
def standard_readings() -> dict[str, str]:
    """From Hanja to Hangul."""
    return dict(map(_halves, _words("standard_readings.txt")))


@cache
def proper_names() -> dict[str, str]:
    return dict(map(_halves, _words("proper_names.txt")))


@cache
def personal_names() -> PersonalNames:
    table = packaged_table(__file__, "rule_files/personal_names.yaml")
    surnames = dict(map(_halves, table["surnames"].split()))
    titles = tuple(title for pair in table["titles"].split() for title in _halves(pair))
    return PersonalNames(surnames, titles, frozenset("".join(table["given_names"].split())))


@cache
def senses() -> dict[str, list[Sense]]:
    """Each word's senses, the usual one first."""
    table = {}
    for line in _lines("senses.txt"):
        word, described = line.split(maxsplit=1)
        parts = map(str.split, described.split("|"))
        table[word] = [Sense(hanja, tuple(cues)) for hanja, *cues in parts]
    for hangul, hanja in map(_halves, _words("usual_spellings.txt")):
        table.setdefault(hangul, [Sense(hanja, ())])
    return table


def _halves(pair: str) -> tuple[str, str]:
    """A word in one script and then the other."""
    middle = len(pair) // 2
    return pair[:middle], pair[middle:]


def _words(name: str) -> list[str]:
    return [word for line in _lines(name) for word in line.split()]


def _lines(name: str) -> list[str]:
    lines = packaged_text(__file__, f"rule_files/{name}").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
