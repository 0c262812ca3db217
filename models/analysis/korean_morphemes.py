"""Korean morphemes, from Kiwi."""

from collections.abc import Sequence
from typing import NamedTuple

from hanlex.data.records.hanja_entries import HANGUL_RUN
from hanlex.models.analysis.kiwi import kiwi_morphemes

NOUNS = frozenset({"NNG", "NNP", "NNB", "NR"})
AFFIXES_AND_ROOTS = frozenset({"XPN", "XSN", "XR"})
MODIFIERS = frozenset({"MM", "MAG"})
PREDICATES = frozenset({"VV", "VA"})
_CONTENT_TAGS = PREDICATES | {"NNG", "NNP", "XR"}


class Morpheme(NamedTuple):
    start: int
    end: int
    tag: str  # of the Sejong set


class ContentWord(NamedTuple):
    start: int
    end: int
    lemma: str  # a verb's ends in 다
    is_noun: bool


def morphemes(text: str) -> list[Morpheme]:
    """Those that stand in the text as whole Hangul syllables; contracted endings and the like are left out."""
    return morphemes_and_content_words(text)[0]


def morphemes_and_content_words(text: str) -> tuple[list[Morpheme], list[ContentWord]]:
    """The latter are the nouns, verbs and adjectives, however they are written."""
    kept: list[Morpheme] = []
    content_words: list[ContentWord] = []
    for start, end, form, tag in kiwi_morphemes(text) if HANGUL_RUN.search(text) else ():
        if tag in _CONTENT_TAGS:
            lemma = f"{form}다" if tag in PREDICATES else form
            content_words.append(ContentWord(start, end, lemma, tag in NOUNS))
        # In 위해 the stem 위하 has merged with its ending, but its root still stands in the text.
        stands = form.removesuffix("하") if tag in PREDICATES else form
        if stands and text.startswith(stands, start) and not (kept and start < kept[-1].end):
            kept += [Morpheme(*run.span(), tag) for run in HANGUL_RUN.finditer(text, start, start + len(form))]
    return kept, content_words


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
