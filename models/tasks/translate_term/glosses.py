"""In pages that mix two scripts: the strings that may translate a term."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from hanlex.text.index_terms import is_unspaced, stop_words
from hanlex.text.term_strings import LONGEST, Units, joined_units, units_of

_LEAST_ENTROPY = 0.3


def plain_term(text: str) -> str:
    return joined_units(units_of(text))


def candidate_terms(pages: Units, anchors: Sequence[str]) -> dict[str, float]:
    """Each with its freedom, from 0 to 1: how varied the neighbours on its less varied side are."""
    freedom: dict[str, float] = {}
    for strings in pages.repeats(2):
        least = pages.entropies(strings).min(0)
        freedom |= {
            text: 1 - float(np.exp(-least[group])) for group, text in pages.written(strings, least > _LEAST_ENTROPY)
        }
    freedom |= {text: max(glossed_freedom, freedom.get(text, 0)) for text, glossed_freedom in _glossed(pages)}
    freedom |= {text: 0.05 for text in freedom if text.startswith(tuple(stop_words("chinese")))}
    return freedom | {text: 1.0 for anchor in anchors for text in _runs(units_of(anchor))}


def bracketed_terms(text: str) -> Iterator[str]:
    """In Latin letters, in a bracket right after Han or Hangul."""
    units = units_of(text)
    for position, (before, bracket, first) in enumerate(zip(units, units[1:], units[2:], strict=False), 2):
        if bracket == "(" and is_unspaced(before) and first.isascii() and first.isalpha():
            term = next(_runs(units[position : position + 1 + LONGEST]), "")
            if len(term) > 2:
                yield term


def _glossed(pages: Units) -> Iterator[tuple[str, float]]:
    """The strings that end at a bracket with a foreign word. One after punctuation or a function word is likelier."""
    function_words = tuple(stop_words("chinese"))
    for stop in (
        position
        for position, unit in enumerate(pages.units[:-1])
        if unit == "(" and pages.units[position + 1].isascii()
    ):
        for first in range(stop - 1, max(stop - LONGEST, 0) - 1, -1):
            if not pages.is_unspaced[first] or pages.is_edge[first]:
                break
            before = "".join(pages.units[max(first - 2, 0) : first])
            is_bound = not pages.joins[first - 1] or before.endswith(function_words)
            if stop - first > 1:
                yield pages.text(first, stop - first), 1.0 if is_bound else 0.3


def _runs(units: Sequence[str]) -> Iterator[str]:
    """Of one script, between punctuation."""
    for kind, run in groupby(units, lambda unit: unit[0].isalnum() and 1 + is_unspaced(unit)):
        if kind and len(run_units := list(run)) <= LONGEST:
            yield joined_units(run_units)
