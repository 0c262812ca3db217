"""From a user's pairs of names to the pairs of single words that a transliteration model learns from."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.pairs import NamePair
from hanlex.models.transduction import acronyms
from hanlex.models.transduction.names import FIRST_SYMBOL, NameFormat, Piece
from hanlex.text import hangul
from hanlex.text.unicode import main_script
from hanlex.text.words import SPACES, common_signs, is_letter, plain_letters, split_words

# What a script writes for a space and a hyphen in a foreign name, unless the training data show otherwise.
_JOINERS = {"HANGUL": (" ", ""), "HAN": ("·", "-"), "KATAKANA": ("・", "・")}
_ENOUGH_TO_SHOW_A_JOINER = 20
_RARE_LETTER = 3  # seen less often than this, an accented letter is better learnt as its plain one
_LARGEST_GROWTH = 8
_SPACED_SHARE, _MOST_SYMBOLS = 0.8, 1000
_SYLLABLES = re.compile("[가-힣]+")


class WordPair(NamedTuple):
    """In the model's symbols."""

    source: str
    target: str


class _Row(NamedTuple):
    """Each side as gaps and words in turn."""

    source: list[str]
    target: list[str]

    def __str__(self) -> str:
        return f"{''.join(self.source)} {''.join(self.target)}"


def learn_format(
    pairs: Sequence[NamePair], max_target: int | None = None, report: bool = True
) -> tuple[NameFormat, list[WordPair]]:
    """How the names are written, and their distinct word pairs. Pairs that are of no use are reported."""
    skipped = Skipped()
    symbols = _spaced_symbols(pairs)
    rows = _rows(pairs, symbols)
    script = main_script(word for row in rows for word in row.target[1::2])
    words, spelt_out = _word_pairs(rows, script, skipped)
    max_target = max_target or _usual_growth(words)
    for word in words:
        if growth(word) > max_target:
            reason = f"a target over {max_target} times as long as its source; --model.max_target allows more"
            skipped.add(reason, hangul.from_jamo(" ".join(word)))
    words = [word for word in words if growth(word) <= max_target]
    if report:
        skipped.report("training data", "pair")
    if not words:
        raise HanlexError("training data: no pair of words to learn from. Each row needs letters on both sides.")

    counts = Counter("".join(word.source for word in words))
    common = {symbol for symbol, count in counts.items() if count >= _RARE_LETTER}
    plain = {ord(rare): next(filter(common.issuperset, plain_letters(rare)), rare) for rare in counts.keys() - common}
    words = list(dict.fromkeys(WordPair(source.translate(plain) or source, target) for source, target in words))

    space, hyphen = _JOINERS.get(script or "", (" ", "-"))
    name_format = NameFormat(
        alphabet="".join(sorted(set("".join(word.source for word in words)))),
        target_script=script,
        capitalized=2 * sum("".join(row.target)[0].isupper() for row in rows) > len(rows),
        space=_usual_joiner(rows, SPACES, space),
        hyphen=_usual_joiner(rows, "-", hyphen),
        spelt_out=spelt_out,
        symbols=symbols,
    )
    return name_format, words


def dev_words(pairs: Sequence[NamePair], name_format: NameFormat) -> list[WordPair]:
    """The word pairs of held-out names, with the sources as the model will be given them."""
    return [WordPair(piece.word, target) for piece, target in word_pieces(pairs, name_format)]


def word_pieces(pairs: Sequence[NamePair], name_format: NameFormat) -> list[tuple[Piece, str]]:
    """Each word of these names, with its target in the model's symbols."""
    words, _ = _word_pairs(_rows(pairs, name_format.symbols), name_format.target_script, Skipped())
    read = [(name_format.split(hangul.from_jamo(source)), target) for source, target in words]
    return [(pieces[0], target) for pieces, target in read if len(pieces) == 1 and pieces[0].word]


def growth(word: WordPair) -> int:
    """How many target symbols some source symbol must stand for."""
    return math.ceil(len(word.target) / len(word.source))


def _usual_growth(words: Sequence[WordPair]) -> int:
    """One more than 99.9% of the words need. What needs still more is mostly a translation or a mistake."""
    ranked = sorted(map(growth, words), reverse=True) or [0]
    return min(ranked[len(ranked) // 1000] + 1, _LARGEST_GROWTH)


def _spaced_symbols(pairs: Sequence[NamePair]) -> list[str]:
    """The symbols of targets such as K AE T: those that mostly have more parts than their sources, from a small set."""
    parts = [(len(pair.source.split()), target.split()) for pair in pairs for target in pair.targets]
    symbols = sorted({symbol for _, target in parts for symbol in target})
    is_spaced = sum(len(target) > words for words, target in parts) > _SPACED_SHARE * len(parts)
    return symbols if is_spaced and len(symbols) <= _MOST_SYMBOLS else []


def _rows(pairs: Sequence[NamePair], symbols: Sequence[str]) -> list[_Row]:
    sides = [(pair.source, target) for pair in pairs for target in pair.targets]
    if symbols:
        codes = {symbol: chr(FIRST_SYMBOL + number) for number, symbol in enumerate(symbols)}
        readable = ((source, target.split()) for source, target in sides if codes.keys() >= set(target.split()))
        sides = [(source, "".join(map(codes.__getitem__, target))) for source, target in readable]

    def split_all(texts: Sequence[str]) -> Iterator[list[str]]:
        signs = common_signs(texts)
        for text in texts:
            if text.isalpha():
                yield ["", text, ""]
            else:
                yield split_words(text, lambda character: is_letter(character) or character in signs)

    return [_Row(*row) for row in zip(*map(split_all, zip(*sides, strict=True)), strict=True)]


def _word_pairs(rows: Sequence[_Row], script: str | None, skipped: Skipped) -> tuple[list[WordPair], dict[str, bool]]:
    """Word by word where both sides have equally many, and otherwise each side run together."""
    words: list[WordPair] = []
    spelt_out: dict[str, bool] = {}
    for row in rows:
        sources, targets = row.source[1::2], row.target[1::2]
        if not (sources and targets):
            skipped.add("no letters on one side", str(row))
            continue
        if _digits(row.source) != _digits(row.target):
            skipped.add("digits on one side only", str(row))
            continue
        if len(sources) != len(targets):
            sources, targets = ["".join(sources)], ["".join(targets)]
        for source, target in zip(sources, targets, strict=True):
            word = WordPair(hangul.to_jamo(source.lower().replace("'", "")), hangul.to_jamo(target.lower()))
            is_acronym = source.isupper() and target == acronyms.spell_out(source, script)
            if source.isascii() and (is_acronym or len(source) <= acronyms.LONGEST_WITH_A_VOWEL):
                spelt_out[source.lower()] = is_acronym
            if max(map(len, word)) > limits.WORD_SYMBOLS:
                skipped.add(f"a word past the limit of {limits.WORD_SYMBOLS} symbols", str(row))
            elif is_acronym:  # spelling out needs no model, and would mislead one
                continue
            elif script == "HANGUL" and not _SYLLABLES.fullmatch(target):
                skipped.add("a target word that is not all Hangul syllables", str(row))
            elif all(word):
                words.append(word)
    return words, spelt_out


def _digits(parts: list[str]) -> list[str]:
    return [character for gap in parts[::2] for character in gap if character.isdigit()]


def _usual_joiner(rows: Sequence[_Row], separators: str, default: str) -> str:
    """What stands in the targets of two-word sources that have one of these separators."""
    seen = Counter(
        row.target[2] if len(row.target) == 5 else ""
        for row in rows
        if len(row.source) == 5 and row.source[2] in separators and len(row.target) in (3, 5)
    )
    return seen.most_common(1)[0][0] if seen.total() >= _ENOUGH_TO_SHOW_A_JOINER else default
