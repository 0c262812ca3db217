"""Metrics of `classify`. The classes are those that are true or predicted for some item, as in scikit-learn."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hanlex.core.results import Ranking
from hanlex.data.records.label_spellings import Spellings
from hanlex.data.records.labelled_texts import (
    AnyLabelled,
    describe_labelled,
    read_label_sets,
    stream_labelled,
)
from hanlex.data.records.text_items import read_text_items
from hanlex.eval.scores import Counts, Scores, share
from hanlex.eval.task import Task
from hanlex.text.vocabulary import Vocabulary

_BINS = 10  # of confidence


def judge(records: Sequence[AnyLabelled], results: Sequence[Ranking]) -> Scores:
    return (_judge_sets if results and "labels" in results[0] else _judge_best)(records, results)


def _judge_best(records: Sequence[AnyLabelled], results: Sequence[Ranking]) -> Scores:
    """Of a text with several labels, any is right. That is fastText's precision at 1."""
    outputs = [result["output"] or "" for result in results]
    spellings = Spellings(outputs)
    spellings.learn(label for record in records for label in record.labels)
    pairs = []
    for record, output in zip(records, outputs, strict=True):
        own = [spellings[label] for label in record.labels]
        pairs.append((output if output in own else own[0], output))
    labels = Vocabulary(sorted({label for pair in pairs for label in pair if label}))
    gold, predictions = labels.encode(pairs).T
    confidence = np.array([result["candidates"][0]["score"] if result["candidates"] else 0.0 for result in results])
    items = np.arange(len(pairs))
    by_class = np.zeros((len(pairs), 3, len(labels)))  # right, predicted, true
    by_class[items, 0, gold] = gold == predictions
    by_class[items, 1, predictions] = predictions >= 0
    by_class[items, 2, gold] = 1
    overconfidence = np.zeros((len(pairs), _BINS))
    overconfidence[items, (confidence * _BINS).astype(int).clip(max=_BINS - 1)] = confidence - (gold == predictions)

    confusion: dict[str, dict[str, int]] = {label: {} for label in labels.entries}
    for (true_label, label), count in sorted(Counter(pairs).items()):
        confusion[true_label][label] = count
    counts = np.concatenate([overconfidence, by_class.reshape(len(pairs), -1)], 1)
    return Scores(counts, _summarize, {"classes": _class_scores(labels, by_class), "confusion": confusion})


def _judge_sets(records: Sequence[AnyLabelled], results: Sequence[Ranking]) -> Scores:
    spellings = Spellings(label for result in results for label in [*result["labels"], result["output"] or ""])
    spellings.learn(label for record in records for label in record.labels)
    true_sets = [{spellings[label] for label in record.labels} for record in records]
    found_sets = [set(result["labels"]) for result in results]
    labels = Vocabulary(sorted(set().union(*true_sets, *found_sets)))
    by_class, whole = np.zeros((len(records), 3, len(labels))), np.ones((len(records), 3))
    for row, (true, found, result) in enumerate(zip(true_sets, found_sets, results, strict=True)):
        for kind, names in enumerate((true & found, found, true)):
            by_class[row, kind, [labels.index[name] for name in names]] = 1
        whole[row, :2] = true == found, result["output"] in true
    counts = np.concatenate([whole, by_class.reshape(len(records), -1)], 1)
    credits = np.array(
        [share(2 * len(t & f), len(t) + len(f)) or t == f for t, f in zip(true_sets, found_sets, strict=True)]
    )
    return Scores(counts, _summarize_sets, {"classes": _class_scores(labels, by_class)}, credits=credits.astype(float))


def _class_scores(labels: Vocabulary[str], by_class: Counts) -> dict[str, dict[str, float]]:
    return {
        label: {
            "precision": share(right, predicted),
            "recall": share(right, true),
            "f1": share(2 * right, predicted + true),
            "items": int(true),
        }
        for label, (right, predicted, true) in zip(labels.entries, by_class.sum(0).T, strict=True)
    }


def _macro_f1(right: Counts, predicted: Counts, true: Counts) -> float:
    present = predicted + true > 0
    return share((2 * right[present] / (predicted + true)[present]).sum(), present.sum())


def _summarize_sets(sums: Counts) -> dict[str, float]:
    exact, first, items = sums[:3]
    right, predicted, true = sums[3:].reshape(3, -1)
    return {
        "micro_f1": share(2 * right.sum(), predicted.sum() + true.sum()),
        "macro_f1": _macro_f1(right, predicted, true),
        "precision": share(right.sum(), predicted.sum()),
        "recall": share(right.sum(), true.sum()),
        "precision_at_1": share(first, items),
        "exact_match": share(exact, items),
    }


def _summarize(sums: Counts) -> dict[str, float]:
    right, predicted, true = sums[_BINS:].reshape(3, -1)
    return {
        "accuracy": share(right.sum(), true.sum()),
        "macro_f1": _macro_f1(right, predicted, true),
        "calibration_error": share(np.abs(sums[:_BINS]).sum(), true.sum()),
    }


TASK = Task(
    read=read_label_sets,
    stream=stream_labelled,
    describe=describe_labelled,
    item=lambda record: record.text,
    judge=judge,
    read_items=read_text_items,
    has_fields=True,
)
