"""From texts to the terms of an index: one text at a time for queries, and in arrays for documents."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from hanlex.core import limits
from hanlex.text.index_terms import folded
from hanlex.text.longest_match import longest_matches
from hanlex.text.search_terms import LISTED, NAMED, STOP, Term, is_character, plain_marks, terms_of_word, word_pattern
from hanlex.text.sentence_splitting import sentence_bounds
from hanlex.text.sentences import Sentence, Words, with_offsets

Analyze = Callable[[Sequence[str]], list[Words | Sentence]]

LONGEST_SENTENCE = 200
_WORDS_REMEMBERED = 2**19


class TermCutter:
    def __init__(self, stop_words: Iterable[str], entries: Iterable[str] = (), analyze: Analyze | None = None) -> None:
        """`analyze` finds the words of unspaced scripts. Without it, their characters and pairs are the terms."""
        self.stops, self.analyze = frozenset(stop_words), analyze
        self.entries = frozenset(filter(None, map(_entry_key, entries)))
        self._longest = min(max(map(len, self.entries), default=0), limits.WORD_SYMBOLS)
        if not analyze:  # a character is no word
            self.stops = frozenset(word for word in self.stops if not is_character(word))
        stops = self.stops

        @lru_cache(2**16)
        def names_of_chunk(chunk: str) -> list[str]:
            return [term.text for word in word_pattern(chunk).findall(chunk) for term in terms_of_word(word, stops)]

        self._names_of_chunk = names_of_chunk

    def __call__(self, texts: Sequence[str]) -> list[list[Term]]:
        """The terms of each, in order but for the extra ones."""
        texts = list(map(plain_marks, texts))
        return [self._terms(text) + others for text, others in zip(texts, self.other_terms(texts), strict=True)]

    def names(self, texts: Sequence[str]) -> list[list[str]]:
        """The same without their places, which is several times as fast for ASCII."""
        are_plain = [text.isascii() and not self.entries for text in texts]
        others = iter(self([text for text, is_plain in zip(texts, are_plain, strict=True) if not is_plain]))
        return [
            list(chain.from_iterable(map(self._names_of_chunk, text.split())))
            if is_plain
            else [term.text for term in next(others)]
            for text, is_plain in zip(texts, are_plain, strict=True)
        ]

    def _terms(self, text: str) -> list[Term]:
        terms: list[Term] = []
        previous = None  # a character
        for match in word_pattern(text).finditer(text):
            start, own = match.start(), terms_of_word(match[0], self.stops)
            if not is_character(match[0]):
                terms += [Term(term, start + first, start + last, is_extra) for term, first, last, is_extra in own]
            elif not self.analyze:
                terms.append(character := Term(own[0].text, start, match.end()))
                if previous and previous.end == start:
                    terms.append(Term(previous.text + character.text, previous.start, character.end, True))
                previous = character
        return terms

    def other_terms(self, texts: Sequence[str]) -> list[list[Term]]:
        """Those of the analyzer and of the user's dictionary."""
        found = [self._listed(text) if self.entries else [] for text in texts]
        if self.analyze:
            numbers = [number for number, text in enumerate(texts) if not text.isascii()]
            for number, sentence in zip(numbers, self.analyze([texts[number] for number in numbers]), strict=True):
                own = with_offsets(sentence)
                for word, start, end in zip(own.words, own.starts, own.ends, strict=True):
                    if characters := "".join(filter(is_character, word)):
                        found[number].append(terms_of_word(characters, self.stops)[0]._replace(start=start, end=end))
        return found

    def _listed(self, text: str) -> list[Term]:
        key = _in_place(text)
        return [
            Term(LISTED + key[start:end], start, end, True)
            for start, end in longest_matches(key, self.entries, self._longest)
            if not any(0 < place < len(key) and _is_in_word(key[place - 1 : place + 1]) for place in (start, end))
        ]


def _in_place(text: str) -> str:
    if text.isascii():
        return text.lower()
    return text.translate({ord(own): plain for own in set(text) if len(plain := folded(own)) == 1})


def _entry_key(entry: str) -> str:
    return _in_place(plain_marks(" ".join(entry.split())))


def _is_in_word(pair: str) -> bool:
    return pair.isalnum() and not any(map(is_character, pair))


class Tokens(NamedTuple):
    """[tokens] each, by text and then by place."""

    owners: np.ndarray
    terms: np.ndarray
    starts: np.ndarray  # in characters
    sizes: np.ndarray
    backs: np.ndarray  # how far back its sentence starts
    is_extra: np.ndarray


class TermNumbers:
    """Gives the terms of a `TermCutter` in arrays, and numbers those that are new."""

    def __init__(self, cutter: TermCutter, known: Callable[[str], int], size: int) -> None:
        """`known` gives -1 for a term that is not among the first `size`."""
        self.cutter, self.known, self.size = cutter, known, size
        self.new: dict[str, int] = {}
        self.is_hangul = bytearray(size)  # [terms] of those that it has met
        self._forget_words()

    def _forget_words(self) -> None:
        self._words: dict[str, int] = {}
        self._of_words = array("q")  # for each word: its first row below, its rows, and whether it is a character
        self._rows = array("q")  # for each term of a word: its number, start, size, is_extra, is_stop

    def number(self, term: str) -> int:
        if (number := self.known(term)) >= 0:
            self.is_hangul[number] = "가" <= term < "\ud7a4"
        elif (number := self.new.setdefault(term, len(self.is_hangul))) == len(self.is_hangul):
            self.is_hangul.append("가" <= term < "\ud7a4")
        return number

    def __call__(self, texts: Sequence[str]) -> tuple[Tokens, np.ndarray]:
        """Also [tokens] whether each is a stop word."""
        plain = list(map(plain_marks, texts))
        firsts = np.cumsum([0, *(len(text) + 1 for text in texts)])
        blocks = self._of_joined("\n".join(plain))
        others = [
            (self.number(term.text), first + term.start, term.end - term.start, term.is_extra, term.text[0] == STOP)
            for first, terms in zip(firsts.tolist(), self.cutter.other_terms(plain), strict=False)
            for term in terms
        ]
        rows = np.concatenate([*blocks, np.array(others, np.int64).reshape(-1, 5)])
        terms, starts, sizes, is_extra, is_stop = rows.take(rows[:, 1].argsort(kind="stable"), 0).T
        openings = np.array(
            [
                first + start
                for first, text in zip(firsts.tolist(), texts, strict=False)
                for start, _ in sentence_bounds(text, LONGEST_SENTENCE)
            ],
            np.int64,
        )
        backs = starts - openings.repeat(np.diff(starts.searchsorted(openings), append=len(starts)))
        owners = np.arange(len(texts)).repeat(np.diff(starts.searchsorted(firsts)))
        kept = (backs > 1) | (terms != self._number_if_any(f"{NAMED}a"))  # a sentence opens with the article
        columns = owners, terms, starts - firsts[owners], sizes, backs, is_extra > 0
        return Tokens(*(column[kept] for column in columns)), is_stop[kept] > 0

    def _number_if_any(self, term: str) -> int:
        return self.new.get(term, self.known(term))

    def _of_joined(self, text: str) -> list[np.ndarray]:
        parts = word_pattern(text).split(text)
        words, bounds = parts[1::2], np.fromiter(map(len, parts), np.int64, len(parts)).cumsum()
        if len(self._words) > _WORDS_REMEMBERED:
            self._forget_words()
        for word in dict.fromkeys(words):
            if word not in self._words:
                self._learn(word)
        numbers = np.fromiter(map(self._words.__getitem__, words), np.int64, len(words))
        firsts, counts, are_characters = np.frombuffer(self._of_words, np.int64).reshape(-1, 3).take(numbers, 0).T
        starts, ends = bounds[:-1:2], bounds[1::2]
        rows = np.frombuffer(self._rows, np.int64).reshape(-1, 5).take(spans_of(firsts, counts), 0)
        rows[:, 1] += starts.repeat(counts)
        if self.cutter.analyze:
            return [rows]
        lefts = np.flatnonzero(are_characters[:-1] & are_characters[1:] & (ends[:-1] == starts[1:]))
        _, examples, inverse = np.unique(
            numbers[lefts] << 32 | numbers[lefts + 1], return_index=True, return_inverse=True
        )
        names = (
            terms_of_word(words[left], self.cutter.stops)[0].text
            + terms_of_word(words[left + 1], self.cutter.stops)[0].text
            for left in lefts[examples].tolist()
        )
        pairs = np.zeros((len(lefts), 5), np.int64)
        pairs[:, 0] = np.fromiter(map(self.number, names), np.int64, len(examples))[inverse]
        pairs[:, 1], pairs[:, 2], pairs[:, 3] = starts[lefts], ends[lefts + 1] - starts[lefts], 1
        return [rows, pairs]

    def _learn(self, word: str) -> None:
        terms = () if self.cutter.analyze and is_character(word) else terms_of_word(word, self.cutter.stops)
        self._words[word] = len(self._words)
        self._of_words.extend((len(self._rows) // 5, len(terms), is_character(word)))
        for text, start, end, is_extra in terms:
            self._rows.extend((self.number(text), start, end - start, is_extra, text[0] == STOP))


def spans_of(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The ranges from each of `firsts`, end to end."""
    places = (firsts - sizes.cumsum() + sizes).repeat(sizes)
    places += np.arange(len(places))
    return places
