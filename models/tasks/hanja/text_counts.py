"""How running text spelt each word, alone and beside its neighbours, and how like that text a sentence is."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from hanlex.data.records.hanja_entries import HAN_RUN
from hanlex.models.analysis.kiwi import kiwi_log_probability

_FIELD_SHARE = 0.8  # of a sentence's words in the text's field, those that are drawn from the text itself
_FIELD_LOG_ODDS = -3.0  # before any word is seen
_NOUN_LOG_SHARE = 1.0  # counts are shares of the nouns, and Kiwi's probabilities of all morphemes
_LARGEST_LOG_RATIO = 3.0


@dataclass
class TextCounts:
    spellings: dict[str, dict[str, int]] = field(default_factory=dict)  # by a word's key, or that and a neighbour
    log_ratios: dict[str, float] = field(default_factory=dict)  # of a word's probability in the text and in general

    def add(self, keys: Iterable[str], spelling: str) -> None:
        for key in keys:
            counts = self.spellings.setdefault(key, {})
            counts[spelling] = counts.get(spelling, 0) + 1

    def forget_unconverted(self) -> None:
        """Drop the keys that never had Hanja, which cannot change a choice."""
        self.spellings = {key: counts for key, counts in self.spellings.items() if any(map(HAN_RUN.match, counts))}

    def set_vocabulary(self, words: Counter[str]) -> None:
        total = words.total()
        for word, count in words.items():
            log_ratio = min(math.log(count / total) - kiwi_log_probability(word) - _NOUN_LOG_SHARE, _LARGEST_LOG_RATIO)
            self.log_ratios[word] = round(math.log(1 - _FIELD_SHARE + _FIELD_SHARE * math.exp(log_ratio)), 2)

    def field_probability(self, words: Iterable[str]) -> float:
        """That a sentence with these nouns is of the text's field, by naive Bayes."""
        unseen = math.log(1 - _FIELD_SHARE)
        log_odds = _FIELD_LOG_ODDS + sum(self.log_ratios.get(word, unseen) for word in dict.fromkeys(words))
        return 0.5 + 0.5 * math.tanh(log_odds / 2)
