"""One side of a translation memory: what part each word can have in a term, and the stretches that can be terms."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from hanlex.core.packaged import packaged_table
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.models.analysis.brill import is_listed
from hanlex.models.analysis.languages import language_of
from hanlex.text.index_terms import stop_words
from hanlex.text.term_keys import term_key
from hanlex.text.word_categories import Category

Span = tuple[int, int]  # the first word, and the one after the last

# The parts. Each is one character, so that a pattern over them is a regex.
NOUN, NAME, TITLE, MODIFIER, NUMBER, JOINER, NONE = "NPTAMG_"
CONTENT = NOUN + NAME + TITLE + MODIFIER + NUMBER

_LONGEST = 6  # words
_TERM_WORDS = re.compile(f"[^{NONE}]+")
_HEAD = f"[{NOUN}{NAME}{TITLE}]"
_PHRASE = f"[{CONTENT}]*{_HEAD}"
_TERM = re.compile(f"(?!{NUMBER}{NOUN}*$){_PHRASE}(?:{JOINER}{_PHRASE})*|{_PHRASE}(?<={NAME}){NUMBER}")
_TITLED_NAME = re.compile(f"{TITLE}{NAME}")
_PLACEHOLDER = re.compile(r"%(?:\(\w+\)|\d+\$)?[-+#0-9.]*[a-zA-Z]+|\$?\{+[^{}]{0,60}\}+|</?[a-zA-Z][^<>]{0,200}>|&\w+;")
_BEFORE_A_SENTENCE = frozenset(".!?:\"'“‘(-–—")
_NAME_DOTS = frozenset("·•‧・")
_KOREAN_NOUNS = frozenset({"NNG", "NNP", "SL", "SH", "XSN"})
_KOREAN_MODIFIERS = frozenset({"XPN", "MM", "XR"})


class Segment(NamedTuple):
    analysis: Analysis
    parts: str  # one for each word
    joins: frozenset[int]  # the words before which no term starts or ends

    def spans(self) -> Iterator[Span]:
        for run in _TERM_WORDS.finditer(self.parts):
            for first in range(*run.span()):
                for stop in range(first + 1, min(first + _LONGEST, run.end()) + 1):
                    if first not in self.joins and stop not in self.joins and _is_term(self.parts[first:stop]):
                        yield first, stop

    def content_words(self) -> list[int]:
        """Only these are aligned. In a small memory, particles and endings would draw the links of the others."""
        kinds = zip(self.parts, self.analysis.categories, self.analysis.lemmas, strict=True)
        return [
            place
            for place, (part, category, lemma) in enumerate(kinds)
            if part in CONTENT or (category in Category.CONTENT and lemma not in stop_words())
        ]

    def written(self, span: Span) -> str:
        return " ".join(self.analysis.text[self.analysis.starts[span[0]] : self.analysis.ends[span[1] - 1]].split())

    def key(self, span: Span) -> str:
        """A common noun at its end counts as its singular."""
        first, last = span[0], span[1] - 1
        words = self.analysis.words
        head = self.analysis.lemmas[last] if self.parts[last] == NOUN else words[last]
        return term_key("".join([*words[first:last], head]))


def without_placeholders(text: str) -> str:
    """Markup and the slots of software messages become a sign that no term holds."""
    return _PLACEHOLDER.sub("*", text)


def segments_of(analyses: Sequence[Analysis], language: str) -> list[Segment]:
    if language == "ko":
        return list(map(_korean, analyses))
    if language == "zh":
        return list(map(_chinese, analyses))
    names = _capitalised_words(analyses)
    return [_english(analysis, names) for analysis in analyses]


@cache
def _is_term(parts: str) -> bool:
    return bool(_TERM.fullmatch(parts)) and not _TITLED_NAME.search(parts)


@cache
def _listed(name: str) -> frozenset[str]:
    return frozenset(packaged_table(__file__, "rule_files/words.yaml")[name].split())


def _free_capitals(analysis: Analysis) -> list[bool]:
    """Whether each word's case is its own: it neither opens a sentence nor stands in a heading."""
    words = [word for word in analysis.words if word[0].isalpha() and word.lower() not in stop_words()]
    is_heading = not any(word[0].islower() for word in words)
    return [not is_heading and before not in _BEFORE_A_SENTENCE for before in [".", *analysis.words][:-1]]


def _capitalised_words(analyses: Sequence[Analysis]) -> set[str]:
    """Those that have a capital wherever they stand. Where the corpus cannot tell, the tagger does."""
    votes = Counter[str]()
    for analysis in analyses:
        for word, tag, is_free in zip(analysis.words, analysis.tags, _free_capitals(analysis), strict=True):
            if word[0].islower():
                votes[word.lower()] -= 1
            elif is_free or (tag.startswith("NNP") and not is_listed(word.lower()) and word.lower() not in votes):
                votes[word.lower()] += 1
    return {word for word, count in votes.items() if count > 0}


def _english(analysis: Analysis, names: set[str]) -> Segment:
    parts = []
    columns = zip(analysis.words, analysis.lemmas, analysis.tags, analysis.categories, _free_capitals(analysis))  # noqa: B905
    for place, (word, lemma, tag, category, is_free) in enumerate(columns):
        lower = word.lower()
        is_name = word[0].isupper() and (is_free or lower in names)
        is_acronym = is_name and word.isupper() and len(word) > 1
        follows_determiner = analysis.categories[place - 1 : place] in ("", Category.DETERMINER, Category.ADJECTIVE)
        is_function_word = bool({lower, lemma.rstrip(".")} & _function_words()) and not is_acronym
        is_imperative = not place and analysis.categories[1:2] == Category.DETERMINER  # taggers see a noun
        if lower == "of":
            parts.append(JOINER)
        elif word[0].isdigit():
            parts.append(NUMBER)
        elif not word[0].isalpha() or is_function_word or is_imperative:
            parts.append(NONE)
        elif is_name:
            parts.append(TITLE if lower.rstrip(".") in _listed("titles") else NAME)
        elif category == Category.NOUN:
            parts.append(NOUN)
        else:
            is_participle = tag in ("VBG", "VBN") and follows_determiner
            parts.append(MODIFIER if category == Category.ADJECTIVE or is_participle else NONE)
    joined = "".join(parts)
    # A name is taken whole, and so is a title; but the two part.
    pairs = (NAME + NAME, NAME + TITLE, TITLE + TITLE)
    return Segment(analysis, joined, frozenset(at for at in range(1, len(parts)) if joined[at - 1 : at + 1] in pairs))


@cache
def _function_words() -> frozenset[str]:
    return _listed("english") | stop_words()


def _korean(analysis: Analysis) -> Segment:
    """A compound that is written as one word is never cut."""
    is_attached = [start <= end for start, end in zip(analysis.starts, [-1, *analysis.ends], strict=False)]
    parts = list[str]()
    for word, tag, attached in zip(analysis.words, analysis.tags, is_attached, strict=True):
        is_suffix = attached and parts[-1] in CONTENT and tag in ("NNB", "XSN")
        if word in _listed("korean") and (tag != "NNG" or not attached):
            parts.append(NONE)
        elif word == "적" or tag in _KOREAN_MODIFIERS:
            parts.append(MODIFIER)
        elif is_suffix or (tag in _KOREAN_NOUNS and tag != "XSN"):
            parts.append(NAME if tag in ("NNP", "SL") else NOUN)
        else:
            parts.append({"JKG": JOINER, "SN": NUMBER, "NR": NUMBER}.get(tag, NONE))
    joins = (at for at in range(1, len(parts)) if is_attached[at] and parts[at - 1] in CONTENT and parts[at] in CONTENT)
    return Segment(analysis, "".join(parts), frozenset(joins))


def _chinese(analysis: Analysis) -> Segment:
    """Most verbs and adjectives serve as nouns too, and any character may stand in a name."""
    parts = []
    for word, category in zip(analysis.words, analysis.categories, strict=True):
        if word in _NAME_DOTS:
            parts.append(JOINER)
        elif word[0].isdigit():
            parts.append(NUMBER)
        else:
            is_content = category in Category.CONTENT + Category.AFFIX or (category == Category.OTHER and len(word) > 1)
            parts.append(NOUN if is_content and word[0].isalpha() and word not in _listed("chinese") else NONE)
    dots = [place for place, part in enumerate(parts) if part == JOINER]
    return Segment(analysis, "".join(parts), frozenset([*dots, *(place + 1 for place in dots)]))


def main_language(texts: Sequence[str]) -> str:
    return Counter(map(language_of, texts[:: len(texts) // 500 + 1])).most_common(1)[0][0]
