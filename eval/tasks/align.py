"""Metrics of `align`, against links between words that are sure or possible."""

from hanlex.core.results import Ranking
from hanlex.data.records import parallel
from hanlex.data.records.parallel import Parallel
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task


def count_links(pair: Parallel, result: Ranking) -> list[float]:
    predicted = {tuple(map(int, link.split("-"))) for link in (result["output"] or "").split()}
    return [len(predicted & set(pair.sure)), len(predicted & set(pair.possible)), len(predicted), len(pair.sure)]


def summarize_links(sums: Counts) -> dict[str, float]:
    """Och and Ney's. The main metric is 1 less the error rate, so that higher is better as everywhere."""
    sure, possible, predicted, wanted = sums
    f1 = share(sure + possible, predicted + wanted)
    return {"f1": f1, "error_rate": 1 - f1, "precision": share(possible, predicted), "recall": share(sure, wanted)}


TASK = Task(
    read=parallel.read_linked,
    read_training=parallel.read_parallel,
    describe=parallel.describe_parallel,
    item=lambda pair: pair.item,
    expected=lambda pair: [f"{pair.source[i]}→{pair.target[j]}" for i, j in pair.sure],
    judge=item_by_item(count_links, summarize_links),
    read_items=parallel.read_parallel_items,
    has_fields=True,
    needs_no_labels=True,
    run_shows=True,
)
