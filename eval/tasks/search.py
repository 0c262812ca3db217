"""Metrics of `search`, as trec_eval computes them. A document with a grade of 1 or more is relevant."""

import numpy as np

from hanlex.core.results import Hits
from hanlex.data.records.collection import describe_collection, read_collection, stream_collection
from hanlex.data.records.judgements import Judged, as_trec_id, read_judged
from hanlex.data.records.text_items import read_text_items
from hanlex.eval.scores import means, share
from hanlex.eval.task import Task

DEPTH = 1000
_METRICS = ("map", "11pt_precision", "ndcg", "ndcg@10", "mrr", "p@10", "recall@100")


def count(query: Judged, hits: Hits) -> list[float]:
    grades = query.grades
    if any("%" in name for name in grades):
        grades = grades | {name: grades[as_trec_id(name)] for name in hits.ids if as_trec_id(name) in grades}
    gains = np.array([grades.get(name, 0) for name in hits.ids.tolist()], dtype=np.float64).clip(min=0)
    ideal = np.sort([grade for grade in query.grades.values() if grade > 0])[::-1]
    ranks = np.flatnonzero(gains) + 1
    precisions = np.arange(1, len(ranks) + 1) / ranks
    # The best precision with so many relevant documents found, or more; and 0 if there never are that many.
    best_from = np.append(np.maximum.accumulate(precisions[::-1])[::-1], 0.0)
    needed = (np.arange(11) / 10 * len(ideal) + 0.9).astype(int)
    return [
        share(precisions.sum(), len(ideal)),
        best_from[(needed - 1).clip(0, len(ranks))].mean(),
        share(_discounted(gains), _discounted(ideal)),
        share(_discounted(gains[:10]), _discounted(ideal[:10])),
        1 / ranks[0] if len(ranks) else 0.0,
        (ranks <= 10).sum() / 10,
        share((ranks <= 100).sum(), len(ideal)),
    ]


def _discounted(gains: np.ndarray) -> float:
    return float((gains / np.log2(np.arange(len(gains)) + 2)).sum())


TASK = Task(
    read=read_judged,
    read_training=read_collection,
    describe=describe_collection,
    item=lambda query: query.item,
    expected=lambda query: query.grades,
    stream=stream_collection,
    judge=means(count, *_METRICS),
    top_k=DEPTH,
    read_items=read_text_items,
    has_fields=True,
    shown=5,
    retrieves=True,
)
