"""From names as people write them to the words that a transliteration model reads, and back.

A model sees one lower-case word at a time, with Hangul as jamo. Spaces, hyphens, capitals, acronyms and
characters that it never saw are dealt with here.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hanlex.core import limits
from hanlex.core.batching import read_distinct
from hanlex.core.n_best import best_concatenations
from hanlex.core.results import Ranking, Scored, ranking
from hanlex.models.transduction import acronyms
from hanlex.text import hangul
from hanlex.text.unicode import usual_spelling
from hanlex.text.words import SPACES, is_letter, plain_letters, split_words

_SPELT_OUT_SCORE = 0.9  # of an acronym; the rest goes to reading it as a word


class Piece(NamedTuple):
    """Part of a name: `text` stands as it is, and `word` goes to the model. An acronym has both."""

    text: str
    word: str = ""


@dataclass(frozen=True)
class NameFormat:
    alphabet: str  # the source symbols that the model knows
    target_script: str | None
    capitalized: bool  # whether target words start with a capital
    space: str  # what the target writes for a space between words
    hyphen: str
    spelt_out: Mapping[str, bool]  # for short words of the training data: is it an acronym?

    def split(self, name: str) -> list[Piece]:
        name = usual_spelling(name).strip()
        if name.isalpha() and not name.isupper() and len(name) <= limits.WORD_SYMBOLS // 3:
            word = hangul.to_jamo(name.lower())
            if self._symbols.issuperset(word):
                return [Piece("", word)]
        parts = split_words(acronyms.with_titles_in_full(name), lambda character: self._read(character) is not None)
        pieces = [Piece(parts[0])]
        for index in range(1, len(parts), 2):
            word, gap, is_last = parts[index], parts[index + 1], index + 2 == len(parts)
            if self._is_acronym(word):
                spelt = acronyms.spell_out(word, self.target_script)
                sayable = 1 < len(word) <= acronyms.LONGEST_WITH_A_VOWEL
                pieces.append(Piece(spelt, word.lower() if sayable else ""))
                gap = gap.removeprefix(".") if len(word) == 1 else gap
            else:
                pieces += self._model_words(word)
            pieces.append(Piece(gap if is_last else self._joiner(gap)))
        return [piece for piece in pieces if any(piece)]

    def spell(self, symbols: Sequence[str]) -> list[str]:
        """The model's outputs as text."""
        joined = "\n".join(symbols)  # one call for them all is several times faster
        words = hangul.from_jamo(joined).split("\n") if symbols else []
        return [word.capitalize() for word in words] if self.capitalized else words

    def transliterate(
        self, names: Sequence[str], read: Callable[[list[str]], list[Scored]], top_k: int, batch_symbols: int
    ) -> list[Ranking]:
        """`read` gives the spellings of a batch of words."""
        split = [self.split(name) for name in names]
        words = (piece.word for pieces in split for piece in pieces if piece.word)
        readings = read_distinct(words, read, batch_symbols)
        return [
            ranking(name, best_concatenations([self._choices(piece, readings) for piece in pieces], top_k))
            for name, pieces in zip(names, split, strict=True)
        ]

    def _choices(self, piece: Piece, readings: Mapping[str, Scored]) -> Scored:
        if not piece.word:
            return [(piece.text, 1.0)]
        as_word = readings[piece.word]
        if not piece.text:
            return as_word or [(self.spell([piece.word])[0], 1.0)]
        others = [(text, score * (1 - _SPELT_OUT_SCORE)) for text, score in as_word if text != piece.text]
        return [(piece.text, 1 - sum(score for _, score in others)), *others]

    def _is_acronym(self, word: str) -> bool:
        if not (word.isascii() and word.isalpha() and word.isupper()):
            return False
        if len(word) == 1:
            return True
        known = self.spelt_out.get(word.lower())
        return acronyms.is_spelt_out(word) if known is None else known

    def _model_words(self, word: str) -> Iterator[Piece]:
        """A word longer than the limit is cut up."""
        symbols = ""
        for character in word:
            reading = self._read(character) or ""
            if len(symbols) + len(reading) > limits.WORD_SYMBOLS:
                yield Piece("", symbols)
                symbols = ""
            symbols += reading
        yield Piece("", symbols)

    def _joiner(self, gap: str) -> str:
        if gap == "-":
            return self.hyphen
        keeps_spacing = self.space == " " and gap.isspace()
        return self.space if gap and not gap.strip(SPACES) and not keeps_spacing else gap

    def _read(self, character: str) -> str | None:
        """The known symbols nearest to a character, or None if it is to be passed through."""
        if character not in self._readings:
            spellings = [hangul.to_jamo(character.lower())]
            if is_letter(character):
                spellings += [plain for lower in character.lower()[:1] for plain in plain_letters(lower)]
            self._readings[character] = next(filter(self._symbols.issuperset, spellings), None)
        return self._readings[character]

    @cached_property
    def _symbols(self) -> frozenset[str]:
        return frozenset(self.alphabet)

    @cached_property
    def _readings(self) -> dict[str, str | None]:
        return {}
