"""The phrases of a corpus that may be terms, with their counts."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.text.index_terms import stop_words
from hanlex.text.unicode import comparable
from hanlex.text.word_categories import Category

LONGEST = 5  # words

# Patterns over word categories.
_MODIFIERS = f"[{Category.ADJECTIVE}{Category.NOUN}]*"
BASE_NOUN_PHRASE = f"{Category.AFFIX}?{_MODIFIERS}{Category.NOUN}{Category.AFFIX}?"
_FURTHER_NOUNS = f"(?:{Category.NOUN}+{Category.AFFIX}?)?"
_OF_PHRASE = f"{_MODIFIERS}{Category.NOUN}{Category.GENITIVE}{_MODIFIERS}{Category.NOUN}"
_NOUN_PHRASE = re.compile(f"{BASE_NOUN_PHRASE}{_FURTHER_NOUNS}|{_OF_PHRASE}")

_TERM_START = f"[{Category.CONTENT}{Category.NUMBER}{Category.AFFIX}]"
_TERM_WORD = f"[{Category.CONTENT}{Category.NUMBER}{Category.GENITIVE}{Category.AFFIX}]"
_ENDS_IN_NOUN = f"{_TERM_START}{_TERM_WORD}*[{Category.NOUN}{Category.AFFIX}]"
_ENDS_IN_NUMBER_OR_VERB = (
    f"{Category.NOUN}[{Category.NOUN}{Category.ADJECTIVE}{Category.VERB}]?[{Category.NUMBER}{Category.VERB}]"
)
_LOOSE_PHRASE = re.compile(f"[{Category.CONTENT}]|{_ENDS_IN_NOUN}|{_ENDS_IN_NUMBER_OR_VERB}")
_TERM_WORDS = re.compile(f"{_TERM_WORD}+")

_TWO_SYLLABLES = re.compile("[가-힣]{2}")
_ENDINGS = ("들", "적")  # suffixes after which a term is still whole
_RARE_IN_CJK_TERMS = Category.ADJECTIVE + Category.VERB + Category.ADVERB + Category.AFFIX


@dataclass
class Candidate:
    words: tuple[str, ...]  # in lower case
    lemmas: tuple[str, ...]
    example: str
    count: int = 0
    capitalised: int = 0  # within a sentence
    whole: int = 0  # as a noun phrase with no noun or adjective beside it
    bracketed: int = 0  # in brackets or before them
    documents: set[int] = field(default_factory=set)
    patterns: Counter[str] = field(default_factory=Counter)
    written: Counter[str] = field(default_factory=Counter)
    before: set[str] = field(default_factory=set)
    after: set[str] = field(default_factory=set)

    @property
    def base(self) -> str:
        """What it shares with its plural, and with its spellings that differ in spaces or hyphens."""
        return "".join(self.lemmas).replace("-", "").removesuffix("들")


def find_candidates(documents: Sequence[Sequence[Analysis]], loose: bool) -> dict[str, Candidate]:
    """Noun phrases; with `loose` also single words of other kinds, and phrases that the tagger may have misread."""
    candidates: dict[str, Candidate] = {}
    for number, sentences in enumerate(documents):
        for sentence in sentences:
            words = ["", *map(str.lower, sentence.words), ""]
            categories = _term_categories(sentence)
            inner = _inside_compounds(sentence, categories)
            for first, stop in _phrases(categories, loose):
                if first in inner or stop in inner or sentence.tags[first] == "XSN":  # no term opens with a suffix
                    continue
                written = sentence.text[sentence.starts[first] : sentence.ends[stop - 1]]
                if len(key := comparable(written)) < 2:
                    continue
                if (candidate := candidates.get(key)) is None:
                    candidate = candidates[key] = Candidate(
                        tuple(words[first + 1 : stop + 1]), tuple(sentence.lemmas[first:stop]), sentence.text
                    )
                candidate.count += 1
                candidate.capitalised += first > 0 and written[0].isupper()
                is_modified = categories[first - 1 : first] in (Category.NOUN, Category.ADJECTIVE)
                candidate.whole += not is_modified and categories[stop : stop + 1] != Category.NOUN
                candidate.bracketed += "(" in (words[first], words[stop + 1])
                candidate.documents.add(number)
                candidate.patterns[categories[first:stop]] += 1
                candidate.written[written] += 1
                candidate.before.add(words[first])
                candidate.after.add(words[stop + 1])
    return candidates


def _term_categories(sentence: Analysis) -> str:
    """Here "of" is the only genitive, and a word that is no part of a term has no category."""
    stops = stop_words()
    categories = []
    for place, (lemma, category, tag) in enumerate(
        zip(sentence.lemmas, sentence.categories, sentence.tags, strict=True)
    ):
        is_function_word = category == Category.GENITIVE or lemma in stops or tag in ("NNB", "RP")
        # A Korean predicate or adverb (Sejong tags are upper case), or a Chinese one of one character.
        is_excluded = (
            category in _RARE_IN_CJK_TERMS
            and not lemma.isascii()
            and (len(lemma) < 2 or tag.isupper())
            and tag not in ("XSN", "XPN", "k")
        )
        if lemma == "of":
            categories.append(Category.GENITIVE)
        elif tag == "MM" and _is_joined(sentence, place + 1):  # a prefix that was taken for a determiner, as in 전고체
            categories.append(Category.AFFIX)
        else:
            categories.append(Category.OTHER if is_function_word or is_excluded else category)
    return "".join(categories)


def _is_joined(sentence: Analysis, place: int) -> bool:
    """Whether this word is Korean and follows another with no space."""
    if not 0 < place < len(sentence.words) or (start := sentence.starts[place]) != sentence.ends[place - 1]:
        return False
    return _TWO_SYLLABLES.match(sentence.text, max(start - 1, 0)) is not None


def _inside_compounds(sentence: Analysis, categories: str) -> set[int]:
    """The places at which a term would cut a Korean compound that is written as one word."""
    if sentence.text.isascii():
        return set()
    parts = Category.NOUN + Category.AFFIX
    return {
        place
        for place in range(1, len(categories))
        if categories[place - 1] in parts
        and categories[place] in parts
        and sentence.words[place] not in _ENDINGS
        and _is_joined(sentence, place)
    }


def _phrases(categories: str, loose: bool) -> Iterator[tuple[int, int]]:
    for run in _TERM_WORDS.finditer(categories):
        for first in range(*run.span()):
            for stop in range(first + 1, min(first + LONGEST, run.end()) + 1):
                if _fits(categories[first:stop], loose):
                    yield first, stop


@lru_cache(maxsize=2**15)
def _fits(pattern: str, loose: bool) -> bool:
    return bool(
        _NOUN_PHRASE.fullmatch(pattern) or (loose and len(pattern) < LONGEST and _LOOSE_PHRASE.fullmatch(pattern))
    )


def nesting(candidates: dict[str, Candidate]) -> dict[str, list[str]]:
    """For each, the longer ones that hold it."""
    by_words = {candidate.words: key for key, candidate in candidates.items()}
    longer = defaultdict(list)
    for key, candidate in candidates.items():
        size = len(candidate.words)
        for part in dict.fromkeys(
            candidate.words[first:stop] for first in range(size) for stop in range(first + 1, size + 1)
        ):
            if part in by_words and len(part) < size:
                longer[by_words[part]].append(key)
    return longer
