"""A sentence with what the methods about meaning need to know of each word."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from hanlex.core.packaged import packaged_table
from hanlex.data.resources.wordnet import has_wordnet, wordnet
from hanlex.text.index_terms import folded
from hanlex.text.sentences import Sentence
from hanlex.text.word_categories import Category
from hanlex.text.word_classes import word_class

SUBJECTS = ("nsubj", "nsubj:pass")
OBJECTS = ("obj", "iobj")

NO_HEAD = -1
WORDNET_POS = {Category.NOUN: "n", Category.VERB: "v", Category.ADJECTIVE: "a", Category.ADVERB: "r"}
CONTEXT_CATEGORIES = Category.NOUN + Category.VERB + Category.ADJECTIVE  # the words that tell a sense or a topic

_CATEGORY_OF_CLASS = {
    **dict.fromkeys(("proper", "foreign", "noun"), Category.NOUN),
    "verb": Category.VERB,
    "adjective": Category.ADJECTIVE,
    "adverb": Category.ADVERB,
    "verbalizer": Category.VERBALIZER,
    "determiner": Category.DETERMINER,
    "adnominal_ending": Category.ADNOMINAL_ENDING,
    "genitive": Category.GENITIVE,
    "particle": Category.ADPOSITION,
    "classifier": Category.NUMBER,
    "stop": Category.STOP,
}
_INFLECTED = re.compile("NNS|VB[DGNPZ]|JJ[RS]|NOUN|VERB|AUX")
_CONTRACTED = {"'s": "be", "'re": "be", "'m": "be", "'ve": "have", "n't": "not"}
_STOPS = frozenset(".!?。！？")


class Analysis(NamedTuple):
    text: str
    words: Sequence[str]
    starts: Sequence[int]
    ends: Sequence[int]
    tags: Sequence[str]
    lemmas: Sequence[str]  # folded
    categories: str  # a `Category` for each word
    heads: Sequence[int] = ()  # these two are a treebank's. `dependency_rules.with_links` guesses them
    relations: Sequence[str] = ()

    def content_words(self, categories: str = Category.CONTENT, centre: int = 0, reach: int = 2**31) -> list[int]:
        places = range(max(centre - reach, 0), min(centre + reach + 1, len(self.words)))
        return [
            position
            for position in places
            if self.categories[position] in categories and self.lemmas[position][:1].isalpha()
        ]

    def word_at(self, start: int, end: int) -> int:
        """The first content word that overlaps a stretch of the text, or else the first word that reaches it."""
        first = min(bisect_right(self.ends, start), len(self.words) - 1)
        inside = range(first, bisect_left(self.starts, end))
        return next((position for position in inside if self.categories[position] in WORDNET_POS), first)


def analysis_of(sentence: Sentence) -> Analysis:
    """A word with no tag counts as a noun."""
    tags = sentence.pos or [""] * len(sentence.words)
    lemmas, categories = zip(*map(_lemma_and_category, sentence.words, tags), strict=True) if tags else ((), ())
    return Analysis(sentence.text, sentence.words, sentence.starts, sentence.ends, tags, lemmas, "".join(categories))


@lru_cache(maxsize=2**17)
def _lemma_and_category(word: str, tag: str) -> tuple[str, str]:
    lemma = folded(word)
    untagged = Category.NOUN if word[:1].isalnum() else Category.PUNCTUATION
    word_category = category(tag) if tag else untagged
    if word in _STOPS:
        return lemma, Category.STOP
    if word_category in WORDNET_POS and not any(map(str.isalnum, word[:20])):
        return lemma, Category.PUNCTUATION
    if word_category in (Category.VERB, Category.ADVERB) and lemma in _CONTRACTED:
        return _CONTRACTED[lemma], word_category
    if lemma.isascii() and _INFLECTED.fullmatch(tag) and has_wordnet():
        pos = WORDNET_POS.get(word_category, "v")
        is_plain = tag in ("VBP", "NOUN") and lemma[-1] != "s" and wordnet().senses(lemma, pos)
        lemma = lemma if is_plain else wordnet().base_form(lemma, pos) or lemma
    return lemma, word_category


@lru_cache(maxsize=4096)
def category(tag: str) -> str:
    first = tag.partition("+")[0]
    matching = (name for name, pattern in _patterns().items() if re.fullmatch(pattern, first))
    if name := next(matching, None):
        return getattr(Category, name)
    return _CATEGORY_OF_CLASS.get(word_class(tag), Category.OTHER)


@cache
def _patterns() -> dict[str, str]:
    return packaged_table(__file__, "word_categories.yaml")


def dependents(sentence: Analysis) -> list[list[int]]:
    """The positions of each word's dependents, in order."""
    dependents_of: list[list[int]] = [[] for _ in sentence.words]
    for word, head in enumerate(sentence.heads):
        if head != NO_HEAD:
            dependents_of[head].append(word)
    return dependents_of
