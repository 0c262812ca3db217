"""Cases that each have their own options to choose from, as arrays for a ranker."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from hanlex.text.key_index import Integers, keys_of, no_integers
from hanlex.text.vocabulary import lengths_of


class Options(NamedTuple):
    sizes: Integers  # [cases]
    measures: np.ndarray  # [options, measures] float32. The first is a score to start from, and the rest get weights
    feature_counts: Integers | None = None  # [options]
    features: Integers = no_integers()  # the 64-bit keys of each option in turn
    values: np.ndarray | None = None  # of the features; 1 if not given

    @classmethod
    def of(
        cls, sizes: Sequence[int], measures: Sequence[Sequence[float]], features: Sequence[Sequence[str]] = ()
    ) -> "Options":
        """`measures` and `features` have a row for each option."""
        arrays = np.array(sizes, dtype=np.int64), np.array(measures, dtype=np.float32)
        return cls(*arrays, lengths_of(features), keys_of(chain.from_iterable(features))) if features else cls(*arrays)

    @classmethod
    def yes_or_no(cls, measures: np.ndarray, feature_counts: Integers, features: Integers) -> "Options":
        """Two options for each row: yes, and then no, which has zeros and no features."""
        both = np.stack([measures, np.zeros_like(measures)], 1).reshape(-1, measures.shape[1])
        return cls(np.full(len(measures), 2), both, np.stack([feature_counts, 0 * feature_counts], 1).ravel(), features)

    def take(self, is_kept: np.ndarray) -> "Options":
        """Of some of the cases."""
        options = is_kept.repeat(self.sizes)
        if self.feature_counts is None:
            return Options(self.sizes[is_kept], self.measures[options])
        features = options.repeat(self.feature_counts)
        values = None if self.values is None else self.values[features]
        return Options(
            self.sizes[is_kept], self.measures[options], self.feature_counts[options], self.features[features], values
        )
