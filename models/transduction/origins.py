"""A name's language of origin: the codes that a model knows, and guessing it from the spelling."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hanlex.data.records.pairs import plain_origin
from hanlex.models.transduction.origin_rules import OriginRules
from hanlex.text.key_index import MIXER, Integers
from hanlex.text.vocabulary import HASH_BASE, code_points, lengths_of, pad

ENGLISH = "en"
BUCKETS = 2**15
PRIOR_BIAS = -2.5  # the log odds that a language's rules spell a word

_ENGLISH_NAMES = ("english", "영어")
_LONGEST_NGRAM, _LONGEST_WORD = 4, 24
_LEAST_PROBABILITY, _MOST_ORIGINS = 0.03, 3


class RuleReading(NamedTuple):
    text: str
    origin: str
    probability: float


def origin_code(given: str, rules: Mapping[str, OriginRules], learnt: Sequence[str]) -> str | None:
    """Empty if none is given, and None if the model knows no such language. pt-BR falls back on pt."""
    code = plain_origin(given)
    for name in (code, code.partition("-")[0]):
        if name in ("", ENGLISH, *learnt, *rules):
            return name
    aliases = {alias: origin for origin, language in rules.items() for alias in language.aliases}
    return ENGLISH if code in _ENGLISH_NAMES else aliases.get(code)


def ngram_buckets(words: Sequence[str]) -> Integers:
    """[words, features]: the hashed character n-grams of each word between its edges, padded with bucket 0."""
    framed = [f"^{word[:_LONGEST_WORD]}$" for word in words]
    codes = pad(code_points("".join(framed)), lengths_of(framed))
    hashes, buckets = np.zeros_like(codes), []
    for size in range(1, min(_LONGEST_NGRAM, codes.shape[1]) + 1):
        last = codes[:, size - 1 :]
        hashes = hashes[:, : last.shape[1]] * HASH_BASE + last
        buckets.append(np.where(last >= 0, ((hashes * MIXER) >> 40) % (BUCKETS - 1) + 1, 0))
    return np.concatenate(buckets, 1)


def prior_for_typical(languages: Sequence[OriginRules]) -> np.ndarray:
    """[languages]: the log odds that a typical spelling adds. Few lists have the pinyin or Japanese to teach it."""
    return np.array([7.0 if language.is_exact else 2.0 for language in languages], np.float32)


def typical_flags(words: Sequence[str], languages: Sequence[OriginRules]) -> np.ndarray:
    """[words, languages]"""
    return np.stack([language.are_typical(words) for language in languages], 1).astype(np.float32)


@dataclass
class OriginGuesser:
    """For each language, a logistic regression on whether its rules give a word's right spelling."""

    weights: np.ndarray = field(default_factory=lambda: np.empty(0, np.float16))  # [(BUCKETS + 1) * languages]

    def readings(self, words: Sequence[str], languages: Sequence[OriginRules]) -> list[list[RuleReading]]:
        """What the likeliest languages' rules write for each word."""
        readings: list[list[RuleReading]] = [[] for _ in words]
        if not (len(self.weights) and words):
            return readings
        probabilities, written = self._probabilities(words, languages), np.array(words, dtype=object)
        chosen = _likeliest_accepting(written, probabilities, languages)
        for column, language in enumerate(languages):
            rows = np.flatnonzero(chosen[:, column])
            texts, origin = language(written[rows].tolist()), language.origin
            for row, text, probability in zip(rows.tolist(), texts, probabilities[rows, column].tolist(), strict=True):
                if text:
                    readings[row].append(RuleReading(text, origin, probability))
        return readings

    def _probabilities(self, words: Sequence[str], languages: Sequence[OriginRules]) -> np.ndarray:
        """[words, languages]"""
        bias, by_bucket = self._tables
        log_odds = by_bucket.take(ngram_buckets(words).T, 0).sum(0)
        log_odds += bias + by_bucket[-1] * typical_flags(words, languages)
        return 1 / (1 + np.exp(-log_odds.clip(-30, 30)))

    @cached_property
    def _tables(self) -> tuple[np.ndarray, np.ndarray]:
        """The bias, which is stored as row 0, and the rows with zeros there. The last row is for typical words."""
        table = self.weights.reshape(BUCKETS + 1, -1).astype(np.float32)
        bias = table[0].copy()
        table[0] = 0.0
        return bias, table


def _likeliest_accepting(words: np.ndarray, probabilities: np.ndarray, languages: Sequence[OriginRules]) -> np.ndarray:
    """[words, languages]: for each word, the few likeliest languages whose spelling allows it."""
    chosen = np.zeros(probabilities.shape, dtype=bool)
    rows = np.arange(len(words))
    for ranked in np.argsort(-probabilities, 1, kind="stable").T:
        rows = rows[(probabilities[rows, ranked[rows]] > _LEAST_PROBABILITY) & (chosen[rows].sum(1) < _MOST_ORIGINS)]
        columns = ranked[rows]
        for column in set(columns.tolist()):
            asked = rows[columns == column]
            chosen[asked, column] = languages[column].accepts_each(words[asked].tolist())
    return chosen
