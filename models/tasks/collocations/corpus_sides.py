"""Each side of a parallel corpus as flat arrays, and the phrases in it."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.text.key_index import keys_of, paired
from hanlex.text.vocabulary import lengths_of, ranges
from hanlex.text.word_categories import Category


class Phrases(NamedTuple):
    """Phrases of one side, in order. Positions count words through all its sentences."""

    owners: np.ndarray
    firsts: np.ndarray
    stops: np.ndarray
    keys: np.ndarray


class CorpusSide:
    """The source sentences or the target sentences, as arrays with a value for each word."""

    def __init__(self, sentences: Sequence[Analysis], side: int) -> None:
        self.sentences = sentences
        lengths = lengths_of([sentence.words for sentence in sentences])
        self.keys = paired(keys_of(chain.from_iterable(sentence.lemmas for sentence in sentences)), side)
        self.owners = np.repeat(np.arange(len(sentences)), lengths)
        self.starts = lengths.cumsum() - lengths
        self.categories = np.frombuffer("".join(sentence.categories for sentence in sentences).encode(), np.uint8)
        self.sizes = lengths_of([word for sentence in sentences for word in sentence.words])

    def content_words(self) -> Phrases:
        positions = np.flatnonzero(np.isin(self.categories, list(Category.CONTENT.encode())))
        return Phrases(self.owners[positions], positions, positions + 1, self.keys[positions])

    def written(self, first: int, stop: int) -> str:
        sentence = self.sentences[self.owners[first]]
        start = self.starts[self.owners[first]]
        return sentence.text[sentence.starts[first - start] : sentence.ends[stop - 1 - start]]


def cooccurring_pairs(sources: Phrases, targets: Phrases) -> tuple[np.ndarray, np.ndarray]:
    """Every source phrase with every target phrase of its sentence."""
    firsts, stops = (targets.owners.searchsorted(sources.owners, side) for side in ("left", "right"))
    return np.repeat(np.arange(len(firsts)), stops - firsts), np.repeat(firsts, stops - firsts) + ranges(stops - firsts)
