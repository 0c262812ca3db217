"""A ranker whose memory is bounded, for the millions of features that pairs of a context word and a sense make."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.tables import Hosted
from hanlex.text.key_index import SortedKeys


class BoundedRanker(Ranker):
    """Of more than `most_features`, it keeps those whose values in the right options add up to the most."""

    index: Any

    def __init__(self, measures: int, variance: float, most_features: int | None) -> None:
        super().__init__(measures, variance)
        self.most_features = most_features
        self.index = Hosted(SortedKeys())

    def start(self, parts: Iterable[Taught]) -> None:
        keys, values = [], []

        def without_features() -> Iterator[Taught]:
            for options, right in parts:
                assert options.feature_counts is not None and options.values is not None
                of_right = right.repeat(options.feature_counts)
                keys.append(options.features[of_right])
                values.append(options.values[of_right])
                yield Options(options.sizes, options.measures), right

        super().start(without_features())
        every = np.concatenate(keys)
        every.sort()
        distinct = SortedKeys(every[np.append(True, every[1:] != every[:-1])[: len(every)]])
        del every
        if self.most_features and len(distinct) > self.most_features:
            totals = np.zeros(len(distinct), np.float32)
            for part_keys, part_values in zip(keys, values, strict=True):
                np.add.at(totals, distinct.find(part_keys), part_values)
            kept = np.argsort(-totals, kind="stable")[: self.most_features]
            distinct = SortedKeys(distinct.keys[np.sort(kept)])
        self.index.value = distinct
