"""Metrics of the span tasks. A span is right if its place and its label both are, as in seqeval."""

from collections.abc import Sequence

from hanlex.data.results import Marking
from hanlex.data.sequence.sentences import Sentence
from hanlex.eval.scores import Counts, share


def count(sentence: Sentence, result: Marking) -> Sequence[float]:
    gold = set(zip(*sentence.spans or (), strict=True))
    right = sum((span["start"], span["end"], span["label"]) in gold for span in result["spans"])
    return right, len(result["spans"]), len(gold)


def summarize(counts: Counts) -> dict[str, float]:
    right, found, gold = counts
    return {"f1": share(2 * right, found + gold), "precision": share(right, found), "recall": share(right, gold)}
