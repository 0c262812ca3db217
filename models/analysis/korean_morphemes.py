"""Korean morphemes, from Kiwi, and the words that only sound Sino-Korean."""

from collections.abc import Sequence
from typing import NamedTuple

from hanlex.data.records.hanja_entries import HANGUL_RUN
from hanlex.models.analysis.kiwi import kiwi_morphemes

NOUNS = frozenset({"NNG", "NNP", "NNB", "NR"})
AFFIXES_AND_ROOTS = frozenset({"XPN", "XSN", "XR"})
MODIFIERS = frozenset({"MM", "MAG"})
PREDICATES = frozenset({"VV", "VA"})


class Morpheme(NamedTuple):
    start: int
    end: int
    tag: str  # of the Sejong set


def morphemes(text: str) -> list[Morpheme]:
    """Those that stand in the text as whole Hangul syllables; contracted endings and the like are left out."""
    kept: list[Morpheme] = []
    for start, _, form, tag in kiwi_morphemes(text) if HANGUL_RUN.search(text) else ():
        # In 위해 the stem 위하 has merged with its ending, but its root still stands in the text.
        stands = form.removesuffix("하") if tag in PREDICATES else form
        if stands and text.startswith(stands, start) and not (kept and start < kept[-1].end):
            kept += [Morpheme(*run.span(), tag) for run in HANGUL_RUN.finditer(text, start, start + len(form))]
    return kept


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
