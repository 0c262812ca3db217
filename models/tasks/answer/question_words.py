"""What a question asks for, and how much of it a passage holds."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from hanlex.core.packaged import packaged_table
from hanlex.models.retrieval.question_scores import CHINESE_ASKING
from hanlex.text.index_terms import folded, is_unspaced, plain_terms, words_of
from hanlex.text.unicode import script_of

_ENOUGH_WORDS = 4  # a long question is judged as if it had only so many, of its rarest
_CHINESE_FILLERS = re.compile(f"{CHINESE_ASKING}|[几吧啊的了是在有和与被把]")
_LONE_CHARACTER = 0.3  # the worth of a Han character that has other neighbours in the passage


class _Word(NamedTuple):
    term: str  # as the index has it
    pairs: tuple[str, ...] = ()  # of a Han character with each neighbour
    stem: str = ""  # of a Korean word that may be one syllable and a suffix


def asks_why(question: str) -> bool:
    return _expression("why").search(folded(question)) is not None


def is_question(sentence: str) -> bool:
    """A heading such as "What causes it?" has the words of a question, and answers nothing."""
    return sentence.endswith(("?", "？"))


def only_names(question: str, title: str) -> bool:
    """As "What is kimchi?" does with the title Kimchi."""
    return Relevance(question, lambda terms: [1.0] * len(terms))(title) == 1


class Relevance:
    """The share of a question's words that a passage has, each by its rarity. It can be compared between questions.

    Syllables that merely overlap do not count, as they do in the index: 파란 is not in 고파서.
    """

    def __init__(self, question: str, rarities: Callable[[Sequence[str]], list[float]]) -> None:
        self.words = list(dict.fromkeys(_content_words(question)))
        self.weights = rarities([word.term for word in self.words])
        size = 2 if any(word.pairs for word in self.words) else 1  # a Chinese word is about two characters
        self.enough = sum(sorted(self.weights)[-size * _ENOUGH_WORDS :])

    def __call__(self, passage: str) -> float:
        terms = set(plain_terms(passage))
        stems = set(map(_short_stem, words_of(passage))) if any(word.stem for word in self.words) else set()

        def credit(word: _Word) -> float:
            if word.pairs:
                return 1.0 if not terms.isdisjoint(word.pairs) else _LONE_CHARACTER * (word.term in terms)
            if word.stem:
                return word.stem in stems or (len(word.term) > 1 and word.term in terms)
            return word.term in terms

        found = sum(weight * credit(word) for word, weight in zip(self.words, self.weights, strict=True))
        return min(found / self.enough, 1.0) if self.enough else 0.0


def _content_words(question: str) -> Iterator[_Word]:
    for word in words_of(question):
        if not is_unspaced(word):
            yield from map(_Word, plain_terms(word))
        elif script_of(word[0]) != "HANGUL":
            for run in _CHINESE_FILLERS.split(word):
                for place, character in enumerate(run):
                    pairs = (run[start : start + 2] for start in (place - 1, place) if 0 <= start < len(run) - 1)
                    yield _Word(character, tuple(pairs))
        elif not (_expression("korean").fullmatch(word) or _is_loose_suffix(word)):
            yield _Word(word[:2], stem=_short_stem(word))


def _short_stem(word: str) -> str:
    return word[0] if is_unspaced(word) and _expression("suffix").fullmatch(word, 1) else ""


def _is_loose_suffix(word: str) -> bool:
    """As after a number or a Latin word."""
    return _expression("suffix").fullmatch(word) is not None


@cache
def _expression(name: str) -> re.Pattern[str]:
    return re.compile(packaged_table(__file__, "question_words.yaml")[name])
