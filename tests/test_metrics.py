import math

import numpy as np
import pytest

from hanlex.core.results import ranking
from hanlex.data.records.pairs import Pair
from hanlex.eval.bootstrap import paired_bootstrap
from hanlex.eval.scores import Scores
from hanlex.eval.tasks import TASKS


def test_transliteration_metrics_worked_by_hand():
    cases = {
        Pair("first", ("x", "Data")): ["data"],  # the second reference, in another case
        Pair("second", ("abcd",)): ["afcde", "abcd"],  # 2 edits; common subsequence acd
        Pair("third", ("ab",)): ["vwxyz", *"1234", "ab"],  # more edits than letters; sixth is too late
        Pair("fourth", ("ab",)): [],
    }
    results = [ranking(pair.source, ((text, 0.0) for text in texts)) for pair, texts in cases.items()]
    for result, is_listed, is_flagged in zip(results, (1, 1, 1, 0), (0, 1, 0, 1), strict=True):
        result.update(listed=bool(is_listed), review=bool(is_flagged))
    assert TASKS["transliterate"].score(lambda items, top_k: results, list(cases)).metrics == pytest.approx(
        {
            "accuracy": 1 / 4,
            "top5": 2 / 4,
            "character_accuracy": (1 + 2 / 4) / 4,
            "mean_f": (1 + 2 * (3 / 5) * (3 / 4) / (3 / 5 + 3 / 4)) / 4,
            "mrr": (1 + 1 / 2) / 4,
            "accuracy_listed": 1 / 3,
            "accuracy_unlisted": 0,
            "share_listed": 3 / 4,
            "share_for_review": 2 / 4,
            "errors_for_review": 2 / 3,
        }
    )


def test_bootstrap_intervals_match_the_normal_approximation_and_are_paired():
    def accuracy(right):
        counts = np.array([[item < right, 1] for item in range(1000)], dtype=float)
        return Scores(counts, lambda sums: {"accuracy": sums[0] / sums[1]})

    def normal(share):
        reach = 1.96 * math.sqrt(share * (1 - share) / 1000)
        return pytest.approx((share - reach, share + reach), abs=0.003)

    first, better, same = paired_bootstrap([accuracy(600), accuracy(630), accuracy(600)])["accuracy"]
    assert first.interval == normal(0.6)
    assert better.difference == pytest.approx(0.03)
    assert better.difference_interval == normal(0.03)
    assert same.difference_interval == (0, 0)
