"""What a speller's tables say of strings, in NumPy. Labels are [strings, position], padded with 0 or less."""

from typing import NamedTuple

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import HASH_BASE

LONGEST_WORD = 5
SIZE_CLASSES = 3  # words of one, two and more characters each have their own weights
NO_WORD = -1
NO_WORD_SCORES = (-10.0, *[-np.inf] * (LONGEST_WORD - 1))  # by size: only a single character may be unlisted
PAIR_BASE = 2**21  # a pair's key is its smaller label times this, plus its larger

_FARTHEST = 6
_SMOOTHING = 1.0  # in counts
_ROOT = 0


class NgramTables(NamedTuple):
    """Those of an `NgramModel`."""

    keys: Integers
    log_probs: np.ndarray
    log_backoffs: np.ndarray
    suffixes: np.ndarray
    states: np.ndarray

    def backwards(self, labels: Integers, lengths: Integers, label_count: int) -> np.ndarray:
        """[strings]: the log probability of each, read from its end."""
        end, begin, symbols = label_count, label_count + 1, label_count + 2
        states = self.states[_find(self.keys, np.array([begin]))].astype(np.int64).repeat(len(labels))
        totals = np.zeros(len(labels), dtype=self.log_probs.dtype)
        for done in range(labels.shape[1] + 1):
            live = np.flatnonzero(lengths >= done)
            places = lengths[live] - 1 - done
            nodes, log_backoff = self._back_off(states[live], np.where(places < 0, end, labels[live, places]), symbols)
            totals[live] += log_backoff + self.log_probs[nodes]
            states[live] = self.states[nodes]
        return totals

    def _back_off(self, states: Integers, labels: Integers, symbols: int) -> tuple[Integers, np.ndarray]:
        """The longest n-gram that ends in each label, or else the root, and the log weight of getting there."""
        nodes = _find(self.keys, states * symbols + labels)
        log_backoff = self.log_backoffs[states] * (nodes < 0)
        missed = np.flatnonzero((nodes < 0) & (states != _ROOT))
        if len(missed):
            shorter = self.suffixes[states[missed]].astype(np.int64)
            nodes[missed], further = self._back_off(shorter, labels[missed], symbols)
            log_backoff[missed] += further
        return nodes.clip(min=_ROOT), log_backoff


class PairTables(NamedTuple):
    """Those of a `Cooccurrence`."""

    keys: Integers
    counts: np.ndarray
    shares: np.ndarray

    def information(self, labels: Integers) -> np.ndarray:
        """[strings]: the summed pointwise mutual information of the characters that are not neighbours."""
        low, high = label_pairs(labels, 2)
        seen = self.counts[_find(self.keys, low * PAIR_BASE + high)]
        return np.log((seen + _SMOOTHING) / (self.shares[low] * self.shares[high] + _SMOOTHING)).sum(1)


class WordTables(NamedTuple):
    """Those of `Compounds`."""

    keys: Integers
    features: np.ndarray
    weights: np.ndarray

    def divisions(self, ids: Integers, lengths: Integers) -> np.ndarray:
        """As `Compounds.forward`, which training needs for its gradient."""
        weights = self.weights[np.arange(LONGEST_WORD).clip(max=SIZE_CLASSES - 1)]
        scores = np.where(ids == NO_WORD, NO_WORD_SCORES, (self.features[ids] * weights).sum(3))
        totals = np.zeros((len(ids), ids.shape[1] + 1))
        for last in range(ids.shape[1]):
            before = totals[:, last::-1][:, :LONGEST_WORD]
            totals[:, last + 1] = np.logaddexp.reduce(before + scores[:, last, : before.shape[1]], 1)
        return totals[np.arange(len(ids)), lengths]


def label_pairs(labels: Integers, nearest: int) -> tuple[Integers, Integers]:
    """[strings, pairs]: the smaller and the larger label of each pair of positions."""
    labels = labels.clip(min=0)
    first, second = np.triu_indices(labels.shape[1], nearest)
    is_near = second - first <= _FARTHEST
    left, right = labels[:, first[is_near]], labels[:, second[is_near]]
    return np.minimum(left, right), np.maximum(left, right)


def word_ids(keys: Integers, labels: Integers) -> Integers:
    """[strings, position, size - 1]: the word of each size that ends at each position, or `NO_WORD`."""
    hashes = substring_hashes(labels)
    ids = np.full_like(hashes, NO_WORD)
    for size in range(1, min(LONGEST_WORD, labels.shape[1]) + 1):
        ids[:, size - 1 :, size - 1] = _find(keys, hashes[:, size - 1 :, size - 1])
    return ids


def substring_hashes(labels: Integers) -> Integers:
    hashes = np.repeat(labels[:, :, None] + 2, LONGEST_WORD, 2)
    for size in range(1, LONGEST_WORD):
        hashes[:, 1:, size] += hashes[:, :-1, size - 1] * HASH_BASE
    return hashes


def _find(keys: Integers, queries: Integers) -> Integers:
    """The position of each among the sorted `keys`, or -1."""
    if not len(keys):
        return np.full_like(queries, -1)
    places = keys.searchsorted(queries).clip(max=len(keys) - 1)
    return np.where(keys[places] == queries, places, -1)
