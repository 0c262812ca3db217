"""The words of running text that may be Sino-Korean, each with what is known of its place in the sentence."""

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from hanlex.models.analysis import korean_morphemes
from hanlex.models.analysis.korean_morphemes import Morpheme
from hanlex.models.tasks.hanja.word_lists import proper_names

LONGEST_COMPOUND = 64
VERB_ROOT, NAME, NOUN = "root", "NNP", "NNG"
DO = tuple("하해한할함합했")  # the forms of 하다
NOUN_TAGS = korean_morphemes.NOUNS | korean_morphemes.AFFIXES_AND_ROOTS
_LONGEST_WORD = 8  # morphemes
_LONGEST_NUMBER = 6  # characters of it that are looked at
_NUMBER_BEFORE = re.compile(r"(?:\d[십백천만억여]*|(?<![가-힣])(?:[한두세네열몇백천만]|[다여]섯|일곱|여덟|아홉)) ?$")
_PLACE_SUFFIXES = "시군구도역항대"


class Word(NamedTuple):
    start: int
    end: int
    hangul: str
    tag: str  # of the Sejong set, or VERB_ROOT
    follows_number: bool = False
    makes_verb: bool = False  # whether 하다 follows


def compounds_in(text: str, morphemes: Sequence[Morpheme], listed: Container[str]) -> list[list[Word]]:
    """Each run of nouns and affixes as the fewest listed words, and each modifier and root of a 하다 verb by itself."""
    nouns = [morpheme for morpheme in morphemes if morpheme.tag in NOUN_TAGS]
    runs = korean_morphemes.adjacent_groups(nouns, text, LONGEST_COMPOUND, across_spaces=False)
    compounds = [list(_words_of(text, part, listed)) for run in runs for part in _without_number(text, run)]
    for start, end, tag in morphemes:
        hangul = text[start:end]
        if tag in korean_morphemes.MODIFIERS:
            is_derived = len(hangul) > 2 and hangul.endswith("히") and hangul not in listed  # 분명히
            root = Word(start, end - 1, hangul[:-1], VERB_ROOT, makes_verb=True)
            compounds.append([root if is_derived else Word(start, end, hangul, tag)])
        elif tag in korean_morphemes.PREDICATES and len(hangul) > 1 and hangul.endswith(DO):
            compounds.append([Word(start, end - 1, hangul[:-1], VERB_ROOT, makes_verb=True)])
    return sorted(compounds)


def _without_number(text: str, run: Sequence[Morpheme]) -> list[Sequence[Morpheme]]:
    """The end of a number stands apart, so that 300만원 holds no 만원."""
    ends_number = len(run) > 1 and run[0].tag == "NR" and _follows_number(text, run[0].start)
    return [run[:1], run[1:]] if ends_number else [run]


def _words_of(text: str, run: Sequence[Morpheme], listed: Container[str]) -> Iterator[Word]:
    for parts in _fewest_words(text, run, listed):
        start, end = parts[0].start, parts[-1].end
        hangul = text[start:end]
        tag = parts[0].tag if len(parts) == 1 else NOUN
        makes_verb = end == run[-1].end and text.startswith(DO, end)
        if makes_verb and len(run) == len(hangul) == 1:
            tag = VERB_ROOT
        if tag == NAME and hangul not in listed:
            yield from _name_parts(start, hangul, listed)
        else:
            yield Word(start, end, hangul, tag, _follows_number(text, start), makes_verb)


def _follows_number(text: str, start: int) -> bool:
    return bool(_NUMBER_BEFORE.search(text[max(start - _LONGEST_NUMBER, 0) : start]))


def _fewest_words(text: str, run: Sequence[Morpheme], listed: Container[str]) -> list[Sequence[Morpheme]]:
    """Of equal cuts the one with the longer words first wins, since suffixes are commoner than prefixes."""
    best: list[list[Sequence[Morpheme]]] = [[]]
    for end in range(1, len(run) + 1):
        starts = range(end - 1, max(end - _LONGEST_WORD, 0) - 1, -1)
        allowed = (start for start in starts if start == end - 1 or text[run[start].start : run[end - 1].end] in listed)
        last_start = min(allowed, key=lambda start: len(best[start]))
        best.append([*best[last_start], run[last_start:end]])
    return best[-1]


def _name_parts(start: int, name: str, listed: Container[str]) -> list[Word]:
    """The tagger keeps 삼성전자 and 국립중앙박물관 whole. Here it is cut, if it is made of listed words."""
    whole = [Word(start, start + len(name), name, NAME)]
    if name in proper_names():
        return whole
    cuts: dict[int, list[Word]] = {0: []}
    for end in range(2, len(name) + 1):
        for first in range(end - 1):
            part = name[first:end]
            if first in cuts and (part in listed or part in proper_names()):
                tag = NAME if first == 0 and part in proper_names() else NOUN
                cut = [*cuts[first], Word(start + first, start + end, part, tag)]
                cuts[end] = min(cuts.get(end, cut), cut, key=len)
    if name[:-1] in proper_names() and len(name) not in cuts:  # 수원시, but not a person's 이천수
        suffix = Word(start + len(name) - 1, start + len(name), name[-1], "XSN")
        return [*cuts[len(name) - 1], suffix] if name[-1] in _PLACE_SUFFIXES else whole
    return cuts.get(len(name), whole)
