"""Korean morphemes from Kiwi."""

import math
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from hanlex.core.extras import import_extra
from hanlex.core.usage import uses
from hanlex.models.analysis.tool_limits import LOCK, PIECE, SURROGATE
from hanlex.text.morphemes import Token

KIWI_PACKAGES = "kiwipiepy", "kiwipiepy_model"

_SEJONG = {"SSO": "SS", "SSC": "SS", "SB": "SN", "XSM": "XSA"}  # Kiwi's own additions to the tag set


def kiwi_morphemes(text: str) -> Iterator[Token]:
    """As Kiwi gives them, for the text as it is."""
    for piece in PIECE.finditer(SURROGATE.sub(" ", text)):
        with LOCK:
            tokens = _kiwi().tokenize(piece[0])
        for token in tokens:
            yield piece.start() + token.start, piece.start() + token.end, token.form, token.tag.partition("-")[0]


def kiwi_log_probability(word: str) -> float:
    """Of the word alone, under Kiwi's model of general Korean."""
    with LOCK:
        return sum(token.score for token in _kiwi().tokenize(word))


@lru_cache(maxsize=2**16)
def kiwi_similarities(word: str, others: tuple[str, ...]) -> tuple[float, ...]:
    """The cosines of Kiwi's embeddings, with verbs given as 먹다. A word without one is like itself alone."""
    word_id = _embedding_id(word)
    other_ids = list(map(_embedding_id, others))
    with LOCK:
        cosines = [_kiwi().morpheme_similarity(word_id, other) if word_id and other else 0.0 for other in other_ids]
    return tuple(1.0 if other == word else cosine for other, cosine in zip(others, cosines, strict=True))


def kiwi_has_embedding(word: str) -> bool:
    """As the words of everyday Korean have."""
    return _embedding_id(word) is not None


@lru_cache(maxsize=2**16)
def _embedding_id(word: str) -> int | None:
    with LOCK:
        if not _kiwi().model_type.startswith("cong"):  # the models of older versions have no embeddings
            return None
        tokens = _kiwi().tokenize(word)
        if not tokens or tokens[0].form not in (word, word.removesuffix("다")) or getattr(tokens[0], "oov", False):
            return None
        return None if math.isnan(_kiwi().morpheme_similarity(tokens[0].id, tokens[0].id)) else int(tokens[0].id)


def kiwi_tokens(text: str) -> Iterator[Token]:
    """Spelt and tagged as in the Sejong corpus. An elided morpheme lies on the character before it."""
    for token in _kiwi().tokenize(text):
        tag = token.tag.partition("-")[0]
        tag = "SW" if tag.startswith("W_") else _SEJONG.get(tag, tag)
        yield max(min(token.start, token.end - 1), 0), max(token.end, 1), token.form.translate(_letters()), tag


def kiwi_contracted(text: str) -> list[Token]:
    """Morphemes that share a syllable are one token, as written: 갔 is VV+EP."""
    tokens: list[Token] = []
    for start, end, _, tag in kiwi_tokens(text):
        if tokens and start < tokens[-1][1]:
            start, before, _, tags = tokens.pop()
            end = max(end, before)
            tag = f"{tags}+{tag}"
        tokens.append((start, end, text[start:end], tag))
    return tokens


@cache
def _letters() -> dict[int, str]:
    """From a final consonant to the letter that stands alone."""
    names = {code: unicodedata.name(chr(code)) for code in range(0x11A8, 0x11C3)}
    return {code: unicodedata.lookup(name.replace("JONGSEONG", "LETTER")) for code, name in names.items()}


def _kiwi() -> Any:
    uses(*KIWI_PACKAGES)
    return _loaded_kiwi()


@cache
def _loaded_kiwi() -> Any:
    return import_extra("kiwipiepy", "korean", "Korean running text needs the Kiwi analyzer").Kiwi()
