"""Metrics of `classify`. The classes are those that are true or predicted for some item, as in scikit-learn."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hanlex.core.results import Ranking
from hanlex.data.records.label_spellings import Spellings
from hanlex.data.records.labelled_texts import Labelled, describe_labelled, read_labelled, stream_labelled
from hanlex.data.records.text_items import read_text_items
from hanlex.eval.scores import Counts, Scores, share
from hanlex.eval.task import Task
from hanlex.text.vocabulary import Vocabulary

_BINS = 10  # of confidence


def judge(records: Sequence[Labelled], results: Sequence[Ranking]) -> Scores:
    outputs = [result["output"] or "" for result in results]
    spellings = Spellings(outputs)
    spellings.learn(record.label for record in records)
    pairs = [(spellings[record.label], output) for record, output in zip(records, outputs, strict=True)]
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

    classes = {
        label: {
            "precision": share(right, predicted),
            "recall": share(right, true),
            "f1": share(2 * right, predicted + true),
        }
        | {"items": int(true)}
        for label, (right, predicted, true) in zip(labels.entries, by_class.sum(0).T, strict=True)
    }
    confusion: dict[str, dict[str, int]] = {label: {} for label in labels.entries}
    for (true_label, label), count in sorted(Counter(pairs).items()):
        confusion[true_label][label] = count
    counts = np.concatenate([overconfidence, by_class.reshape(len(pairs), -1)], 1)
    return Scores(counts, _summarize, {"classes": classes, "confusion": confusion})


def _summarize(sums: Counts) -> dict[str, float]:
    right, predicted, true = sums[_BINS:].reshape(3, -1)
    present = predicted + true > 0
    return {
        "accuracy": share(right.sum(), true.sum()),
        "macro_f1": float((2 * right[present] / (predicted + true)[present]).mean()),
        "calibration_error": share(np.abs(sums[:_BINS]).sum(), true.sum()),
    }


TASK = Task(
    read=read_labelled,
    stream=stream_labelled,
    describe=describe_labelled,
    item=lambda record: record.text,
    judge=judge,
    read_items=read_text_items,
    has_fields=True,
)
