"""Metrics of `senses`: how well the induced senses agree with the marked ones, as a mean over the words."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hanlex.core.results import Ranking
from hanlex.data.records.occurrences import Occurrence
from hanlex.eval.scores import Counts, Scores, share
from hanlex.eval.tasks import wsd
from hanlex.text.vocabulary import Vocabulary


def judge(records: Sequence[Occurrence], results: Sequence[Ranking]) -> Scores:
    """An item counts in one cell of its word's contingency table. Of several senses, its first is the true one."""
    predicted = [result["output"] or "" for result in results]
    words = [record.lemma or sense.rpartition("#")[0] for record, sense in zip(records, predicted, strict=True)]
    names = [
        (word, (word, record.senses[0]), (word, sense))
        for word, record, sense in zip(words, records, predicted, strict=True)
    ]
    cells = Vocabulary(names)
    groups = [Vocabulary(side).encode([side])[0] for side in zip(*cells.entries, strict=True)]
    counts = np.zeros((len(records), len(cells)))
    counts[np.arange(len(records)), cells.encode([names])[0]] = 1
    sizes = counts.sum(0)
    shares = sizes / np.maximum(*(np.bincount(group, sizes)[group] for group in groups[1:]))
    return Scores(counts, partial(_summarize, *groups), credits=counts @ shares)


def _summarize(words: np.ndarray, true: np.ndarray, predicted: np.ndarray, cells: Counts) -> dict[str, float]:
    def pairs(groups: np.ndarray) -> np.ndarray:
        """For each word: the pairs of its occurrences that share a group."""
        return np.bincount(words, cells * (np.bincount(groups, cells)[groups] - 1) / 2)

    both, in_true, in_found, in_all = map(pairs, (np.arange(len(cells)), true, predicted, words))
    chance = in_true * in_found / in_all.clip(min=1)
    room = (in_true + in_found) / 2 - chance
    indexes = np.divide(both - chance, room, out=np.ones_like(room), where=room > 1e-9)
    largest = np.zeros(predicted.max() + 1)
    np.maximum.at(largest, predicted, cells)
    return {
        "adjusted_rand_index": float(indexes[np.bincount(words, cells) > 0].mean()),
        "purity": share(largest.sum(), cells.sum()),
    }


TASK = replace(wsd.TASK, judge=judge, stream=None, needs_no_labels=True, run_shows=True)
