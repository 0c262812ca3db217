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
from hanlex.text.word_classes import word_class

SUBJECTS, OBJECTS = ("nsubj", "nsubj:pass"), ("obj", "iobj")

NO_HEAD = -1
WORDNET_POS = {"N": "n", "V": "v", "A": "a", "D": "r"}  # of the categories of content words

_OF_CLASS = {
    **dict.fromkeys(("proper", "foreign", "noun"), "N"),
    **{"verb": "V", "adjective": "A", "adverb": "D", "verbalizer": "Z", "determiner": "T"},
    **{"adnominal_ending": "E", "genitive": "G", "particle": "P", "classifier": "M", "stop": "."},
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
    categories: str  # a letter of `categories.yaml` for each word; or N, V, A, D for content words, or _
    heads: Sequence[int] = ()  # these two are a treebank's. `links.with_links` guesses them
    relations: Sequence[str] = ()

    def content_words(self, categories: str = "NVAD", centre: int = 0, reach: int = 2**31) -> list[int]:
        places = range(max(centre - reach, 0), min(centre + reach + 1, len(self.words)))
        return [at for at in places if self.categories[at] in categories and self.lemmas[at][:1].isalpha()]

    def word_at(self, start: int, end: int) -> int:
        """The first content word that overlaps a stretch of the text, or else the first word that reaches it."""
        first = min(bisect_right(self.ends, start), len(self.words) - 1)
        inside = range(first, bisect_left(self.starts, end))
        return next((at for at in inside if self.categories[at] in WORDNET_POS), first)


def analysis_of(sentence: Sentence) -> Analysis:
    """A word with no tag counts as a noun."""
    tags = sentence.pos or [""] * len(sentence.words)
    lemmas, categories = zip(*map(_described, sentence.words, tags), strict=True) if tags else ((), ())
    return Analysis(sentence.text, sentence.words, sentence.starts, sentence.ends, tags, lemmas, "".join(categories))


@lru_cache(maxsize=2**17)
def _described(word: str, tag: str) -> tuple[str, str]:
    lemma, letter = folded(word), category(tag) if tag else "N" if word[:1].isalnum() else ","
    if word in _STOPS or (letter in WORDNET_POS and not any(map(str.isalnum, word[:20]))):
        return lemma, "." if word in _STOPS else ","
    if letter in "VD" and lemma in _CONTRACTED:
        return _CONTRACTED[lemma], letter
    if lemma.isascii() and _INFLECTED.fullmatch(tag) and has_wordnet():
        pos = WORDNET_POS.get(letter, "v")
        is_plain = tag in ("VBP", "NOUN") and lemma[-1] != "s" and wordnet().senses(lemma, pos)
        lemma = lemma if is_plain else wordnet().base_form(lemma, pos) or lemma
    return lemma, letter


@lru_cache(maxsize=4096)
def category(tag: str) -> str:
    first = tag.partition("+")[0]
    own = next((letter for letter, pattern in _patterns().items() if re.fullmatch(pattern, first)), None)
    return own or _OF_CLASS.get(word_class(tag), "_")


@cache
def _patterns() -> dict[str, str]:
    return packaged_table(__file__, "word_categories.yaml")


def dependents(sentence: Analysis) -> list[list[int]]:
    """Of each word, in order."""
    found: list[list[int]] = [[] for _ in sentence.words]
    for word, head in enumerate(sentence.heads):
        if head != NO_HEAD:
            found[head].append(word)
    return found
