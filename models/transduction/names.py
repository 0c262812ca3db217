"""From names as people write them to the words that a letter model reads, and back.

A model sees one lower-case word at a time, with Hangul as jamo. Spaces, hyphens, capitals, acronyms and
characters that it never saw are dealt with here.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hanlex.core import limits
from hanlex.models.transduction import acronyms
from hanlex.models.transduction.abbreviations import case_parts
from hanlex.models.transduction.jamo_arrays import syllables_of
from hanlex.text import hangul
from hanlex.text.unicode import main_script
from hanlex.text.words import SPACES, is_letter, plain_letters, split_words

FIRST_SYMBOL = 0xA000  # the Yi syllables stand in for spaced symbols: a thousand letters with no case

_PLURAL_ENDINGS = {"HANGUL": "스", "KATAKANA": "ズ"}


class Piece(NamedTuple):
    """Part of a name: `text` stands as it is, and `word` goes to the model. An acronym has both."""

    text: str
    word: str = ""
    written: str = ""  # in lower case, as the name has it
    is_coined: bool = False  # part of a word in mixed case, which is taken for English


@dataclass(frozen=True)
class NameFormat:
    alphabet: str  # the source symbols that the model knows
    target_script: str | None
    capitalized: bool  # whether target words start with a capital
    space: str  # what the target writes for a space between words
    hyphen: str
    spelt_out: Mapping[str, bool]  # for short words of the training data: is it an acronym?

    symbols: Sequence[str] = ()  # of targets that are written between spaces, as phonemes are

    @cached_property
    def writes_latin_in_hangul(self) -> bool:
        return self.target_script == "HANGUL" and main_script(self.alphabet) == "LATIN"

    def split(self, name: str, follows_word: bool = False, precedes_word: bool = False) -> list[Piece]:
        """A name in its usual spelling, or the part of one that stands beside words that a list has spelt."""
        if word := self.plain_word(name):
            return [Piece("", word, name.lower())]
        if follows_word and name.startswith("'s"):
            name = name[1:]
        parts = split_words(name, lambda character: self._read(character) is not None)
        is_between = follows_word and (len(parts) > 1 or precedes_word)
        pieces = [Piece(self._joiner(parts[0]) if is_between else parts[0])]
        for index in range(1, len(parts), 2):
            word, gap, is_last = parts[index], parts[index + 1], index + 2 == len(parts) and not precedes_word
            pieces += self._word_pieces(word)
            if len(word) == 1 and self._is_acronym(word):
                gap = gap.removeprefix(".")
            pieces.append(Piece(gap if is_last else self._joiner(gap)))
        return [piece for piece in pieces if any(piece)]

    def plain_word(self, name: str) -> str:
        """The symbols of a name that is one word, with no capital inside and no unknown letter. Otherwise nothing."""
        if not (name.isalpha() and name[1:].islower() and len(name) <= limits.WORD_SYMBOLS // 3):
            return ""
        word = name.lower() if name.isascii() else hangul.to_jamo(name.lower())
        return word if self._symbols.issuperset(word) else ""

    def spell(self, symbols: Sequence[str]) -> list[str]:
        """The model's outputs as text."""
        if self.symbols:
            return [" ".join(self.symbols[ord(code) - FIRST_SYMBOL] for code in text) for text in symbols]
        joined = "\n".join(symbols)  # one call for them all is several times faster
        words = syllables_of(joined).split("\n") if symbols else []
        return [word.capitalize() for word in words] if self.capitalized else words

    def _word_pieces(self, word: str) -> Iterator[Piece]:
        """A word is cut where its case changes, if the target script has a way to spell letters out."""
        can_spell_out = acronyms.spell_out("A", self.target_script) != "A" or self.target_script == "HAN"
        parts = case_parts(word) if can_spell_out and word.isalpha() else [word]
        for number, part in enumerate(parts):
            if part == "s" and number and self.target_script in _PLURAL_ENDINGS:
                yield Piece(_PLURAL_ENDINGS[self.target_script or ""])
            elif self._is_acronym(part) or (len(parts) > 1 and acronyms.is_letters(part)):
                sayable = 1 < len(part) <= acronyms.LONGEST_WITH_A_VOWEL and self._symbols.issuperset(part.lower())
                spelt = acronyms.spell_out(part.upper(), self.target_script)
                yield Piece(part if spelt == part.upper() else spelt, part.lower() if sayable else "", part.lower())
            else:
                pieces = list(self._model_words(part))
                yield from (
                    [pieces[0]._replace(written=part.lower(), is_coined=len(parts) > 1)] if len(pieces) == 1 else pieces
                )

    def _is_acronym(self, word: str) -> bool:
        if self.symbols or not (word.isascii() and word.isalpha() and word.isupper()):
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
        if self.symbols:
            return " " if not gap.strip(SPACES + "-.") else f" {gap.strip()} "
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
