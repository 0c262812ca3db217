"""A tagger's accuracy, and its reliability (Tsai and Chen): the accuracy once its least sure tags are proofread."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hanlex.core.results import Marking
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.spans import span_task
from hanlex.text.sentences import Sentence

# Counts must add up over sentences, so confidences go in bins, which are finer toward 1.
_EDGES = 1 / (1 + np.exp(-np.linspace(-2, 13, 151)))
_SHARES = (5, 10, 20, 30)


class Proofreading(NamedTuple):
    threshold: float  # tags with this confidence or less are to be read
    share: float
    accuracy: float  # once they are


def judged(sentence: Sentence, result: Marking) -> tuple[list[float], list[bool]]:
    """The confidence in each word's tag, and whether it is wrong."""
    predicted = {(span["start"], span["end"]): span for span in result["spans"]}
    pairs = [(predicted.get((start, end)), tag) for start, end, tag in zip(*sentence.spans or (), strict=True)]
    confidences = [span["score"] if span else 0.0 for span, _ in pairs]
    is_wrong = [not span or span["label"] != tag for span, tag in pairs]
    return confidences, is_wrong


def count(sentence: Sentence, result: Marking) -> Counts:
    """The words in each bin, then the errors."""
    scores, wrong = judged(sentence, result)
    bins = _EDGES.searchsorted(scores)
    return np.concatenate([np.bincount(bins, weights, len(_EDGES) + 1) for weights in (None, wrong)]).astype(np.float64)


def curve(counts: Counts) -> tuple[Counts, Counts]:
    """Shares of the words proofread, from 0 to 1, and the accuracy after each."""
    words, errors = (np.append(0, part.cumsum()) for part in np.split(counts, 2))
    return words / max(words[-1], 1), 1 - (errors[-1] - errors) / max(words[-1], 1)


def summarize(counts: Counts) -> dict[str, float]:
    shares, accuracies = curve(counts)
    reliability = {
        f"reliability@{percent}%": float(np.interp(percent / 100, shares, accuracies)) for percent in _SHARES
    }
    reached = int(accuracies.searchsorted(0.99))
    near = slice(max(reached - 1, 0), reached + 1)
    words, errors = (part.sum() for part in np.split(counts, 2))
    return {
        "accuracy": share(words - errors, words),
        **reliability,
        "proofread_for_99%": float(np.interp(0.99, accuracies[near], shares[near])),
    }


def plan_proofreading(
    scores: Sequence[float], wrong: Sequence[bool], target: float | None = None, budget: float | None = None
) -> Proofreading:
    """The least that reaches the `target` accuracy, or the most within a `budget`, which is a share of the words."""
    levels, level = np.unique(scores, return_inverse=True)
    shares = np.append(0, np.bincount(level).cumsum()) / len(scores)
    accuracies = 1 - (sum(wrong) - np.append(0, np.bincount(level, wrong).cumsum())) / len(scores)
    chosen = (
        accuracies.searchsorted((target or 0) - 1e-12) if budget is None else shares.searchsorted(budget, "right") - 1
    )
    return Proofreading(float(np.append(0.0, levels)[chosen]), float(shares[chosen]), float(accuracies[chosen]))


TASK = span_task("tag", item_by_item(count, summarize))
