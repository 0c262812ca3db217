"""The terms of a text, in any script and with no analyzer: stems of words, and one or two Han or Hangul characters."""

import re
import threading
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import chain, islice, repeat
from operator import add
from typing import Literal

import Stemmer

from hanlex.core.packaged import packaged_table
from hanlex.text.han import simplified
from hanlex.text.unicode import script_of, usual_spelling
from hanlex.text.words import plain_letters

StopList = Literal["short", "long", "none"]

# Scripts whose words are not told by spaces alone: Thai, kana, Han and Hangul.
UNSPACED = "\u0e01-\u0e5b\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U000323af"

_COMBINING_MARKS = "\u0300-\u036f\u0900-\u0963\u0966-\u0dff"  # which `\w` leaves out
_WORD = re.compile(f"[{UNSPACED}]+|(?:[^\\W_{UNSPACED}]|[{_COMBINING_MARKS}])+(?:'[a-z]+)?")
_ASCII_WORD = re.compile("[a-z0-9]+(?:'[a-z]+)?")
_TOKEN = re.compile(f"[^\\W_{UNSPACED}]+|\\S")
_WRITTEN_TOKEN = re.compile("([^\\W_\u3400-\u9fff]+|\\S)(\\s?)")
_DOTTED = re.compile(r"\.(?<=\b[a-z]\.)(?:[a-z]\.)+")  # the rest of e.g. or U.S., whose letters are no words
_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
_STEMMER, _LOCK = Stemmer.Stemmer("english", 0), threading.Lock()


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        character = chr(code).lower()
        if len(character) == 1 and script_of(character) == "LATIN":
            character = next((letter for letter in plain_letters(character) if letter.isascii() and letter), character)
        elif unicodedata.category(character[0]) == "Cs":
            character = "\ufffd"
        self[code] = simplified(character[:1] if character.startswith("i") else character)
        return self[code]


_FOLDING = _Folding()


def folded(text: str) -> str:
    """In the usual spelling and lower case, with Han simplified and without the accents of Latin letters."""
    return text.lower() if text.isascii() else usual_spelling(text).translate(_FOLDING)


def words_of(text: str) -> list[str]:
    """Folded. A run of unspaced characters is one word."""
    plain = _DOTTED.sub(lambda letters: letters[0].replace(".", "") + " ", folded(text))
    return (_ASCII_WORD if text.isascii() else _WORD).findall(plain)


def first_tokens(text: str, most: int, as_written: bool) -> list[str]:
    """Words and punctuation for an encoder: with the space after each, or folded and with unspaced characters apart."""
    if as_written:
        return [token[1] + " " * len(token[2]) for token in islice(_WRITTEN_TOKEN.finditer(text), most)] or ["."]
    return [token[0] for token in islice(_TOKEN.finditer(folded(text[: 50 * most])), most)] or ["."]


def is_unspaced(word: str) -> bool:
    return _IS_UNSPACED.match(word) is not None


def plain_terms(text: str, stop_list: StopList = "long") -> list[str]:
    return list(chain.from_iterable(map(_terms_of_word, words_of(text), repeat(stop_list))))


def word_terms(words: Iterable[str], stop_list: StopList = "long") -> list[str]:
    """For the words of an analyzer, which stay whole."""
    return [
        term
        for token in words
        for word in words_of(token)
        for term in ((word,) if is_unspaced(word) else _terms_of_word(word, stop_list))
    ]


@lru_cache(maxsize=2**17)
def _terms_of_word(word: str, stop_list: StopList) -> tuple[str, ...]:
    if is_unspaced(word):
        return (*word, *map(add, word, word[1:]))
    if stop_list != "none" and (word.partition("'")[0] in stop_words(stop_list) or word.endswith("n't")):
        return ()
    return (stem_of(word),)


def stem_of(word: str) -> str:
    with _LOCK:
        return _STEMMER.stemWord(word)


@cache
def stop_words(stop_list: StopList | Literal["chinese"] = "long") -> frozenset[str]:
    return frozenset(packaged_table(__file__, "stop_words.yaml")[stop_list].split())
