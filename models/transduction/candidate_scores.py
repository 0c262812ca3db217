"""From a word's candidate spellings to calibrated probabilities.

A log-linear model weighs the model's own probability, the rules of the likely origins, and whether a spelling is a word
of the target language. One more option stands for all the spellings that were not found.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hanlex.core.results import Scored
from hanlex.models.transduction.origins import RuleReading
from hanlex.text.key_index import Integers, no_integers
from hanlex.text.vocabulary import lengths_of, polynomial_hashes, ranges

MODEL_CANDIDATES = 10
_UNFOUND = 1e-5  # the model's probability of a spelling that only rules gave
_RULE_CAUTION = 3  # rules overrule the model only where they are all but sure
# Each feature with the weight that it has until a dev set moves it.
PRIOR_WEIGHTS = {
    "mixture": 0.85,  # the log probability under the model and the rules together
    "model": 0.0,  # the model's own
    "unfound": 0.0,
    "by_rules": 0.0,
    "rule_probability": 0.0,
    "rule_certainty": 0.0,  # -log(1 - probability)
    "attested": 0.5,
    "attested_frequency": 0.2,
    "attested_length": 0.0,
    "other": -3.0,
    "other_by_length": 1.2,  # the log of the word's length
    "other_by_best": -2.0,  # the model's best probability
}


def beam_for(beam: int, top_k: int, is_calibrated: bool) -> int:
    """Twice the candidates wanted. Those that are only pooled need no wider a beam than the usual one."""
    return beam if is_calibrated and top_k <= MODEL_CANDIDATES else max(beam, 2 * top_k)


@dataclass
class TargetWords:
    """Words and names of the target language, by their hashes."""

    keys: Integers = field(default_factory=no_integers)  # sorted
    weights: np.ndarray = field(default_factory=lambda: np.empty(0, np.float16))  # log(1 + frequency)

    @classmethod
    def of(cls, frequencies: Iterable[tuple[str, int]]) -> "TargetWords":
        words, counts = zip(*frequencies, strict=True)
        keys, places = np.unique(polynomial_hashes(words)[0], return_inverse=True)
        return cls(keys, np.log1p(np.bincount(places, np.maximum(counts, 1))).astype(np.float16))

    def __call__(self, texts: Sequence[str]) -> np.ndarray:
        """The weight of each, or 0."""
        if not len(self.keys):
            return np.zeros(len(texts), np.float32)
        keys = polynomial_hashes(texts)[0]
        places = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.weights[places], 0).astype(np.float32)


class Pool(NamedTuple):
    """The candidates of some words. The last column stands for any other spelling."""

    texts: list[list[str]]
    features: np.ndarray  # [words, candidates + 1, features]
    filled: np.ndarray  # [words, candidates + 1]

    def ranked(self, weights: np.ndarray, most: int | None = None) -> list[Scored]:
        scores = np.where(self.filled, self.features @ weights, -np.inf)
        odds = np.exp(scores - scores.max(1, keepdims=True))
        probabilities = (odds / odds.sum(1, keepdims=True))[:, :-1]
        order = np.argsort(-probabilities, 1, kind="stable")[:, :most]  # the empty columns come last
        rows = zip(self.texts, order.tolist(), np.take_along_axis(probabilities, order, 1).tolist(), strict=True)
        return [
            list(zip(map(texts.__getitem__, columns[: len(texts)]), row, strict=False)) for texts, columns, row in rows
        ]


def pooled(
    words: Sequence[str], by_model: Sequence[Scored], by_rules: Sequence[Sequence[RuleReading]], attested: TargetWords
) -> Pool:
    texts = [[text for text, _ in scored] for scored in by_model]
    ruled_places, ruled_probabilities, done = [], [], 0
    for candidates, readings in zip(texts, by_rules, strict=True):
        for text, _, probability in sorted(readings, key=attrgetter("probability")):
            if text not in candidates:
                candidates.append(text)
            ruled_places.append(done + candidates.index(text))
            ruled_probabilities.append(probability)
        done += len(candidates)
    flat, sizes = list(chain.from_iterable(texts)), lengths_of(texts)
    share, rule, frequency = np.zeros(done), np.zeros(done), attested(flat)
    is_from_model = ranges(sizes) < np.repeat(lengths_of(by_model), sizes)
    share[is_from_model] = [probability for scored in by_model for _, probability in scored]
    np.maximum.at(rule, np.array(ruled_places, np.int64), np.array(ruled_probabilities))
    log_share = np.log(share.clip(min=_UNFOUND))
    filled = np.arange(sizes.max(initial=0) + 1) < sizes[:, None]
    rule_share = np.zeros(filled.shape)
    rule_share[filled] = rule**_RULE_CAUTION
    mixture = np.repeat(1 - rule_share.max(1), sizes) * share + rule_share[filled]
    columns = [
        *(np.log(mixture.clip(min=_UNFOUND)), log_share, share < _UNFOUND),
        *(rule > 0, rule, -np.log1p(-rule.clip(max=0.999))),
        *(frequency > 0, frequency, (frequency > 0) * np.log(lengths_of(flat).clip(min=1))),
    ]
    features = np.zeros((*filled.shape, len(PRIOR_WEIGHTS)), np.float32)
    features[filled, : len(columns)] = np.stack(columns, 1)
    best = [scored[0][1] if scored else 0.0 for scored in by_model]
    features[:, -1, len(columns) :] = np.stack([np.ones(len(words)), np.log(lengths_of(words).clip(min=1)), best], 1)
    filled[:, -1] = True
    return Pool(texts, features, filled)
