"""Metrics of `align` and `collocations`, against links between words that are sure or possible."""

from dataclasses import replace
from itertools import accumulate
from typing import Any

from hanlex.data import limits
from hanlex.data.bilingual import parallel
from hanlex.data.bilingual.parallel import Parallel
from hanlex.eval.scores import Counts, item_by_item, share
from hanlex.eval.task import Task


def count_links(pair: Parallel, result: dict[str, Any]) -> list[float]:
    found = {tuple(map(int, link.split("-"))) for link in (result["output"] or "").split()}
    return [len(found & set(pair.sure)), len(found & set(pair.possible)), len(found), len(pair.sure)]


def summarize_links(sums: Counts) -> dict[str, float]:
    """Och and Ney's. The main metric is 1 less the error rate, so that higher is better as everywhere."""
    sure, possible, found, wanted = sums
    f1 = share(sure + possible, found + wanted)
    return {"f1": f1, "error_rate": 1 - f1, "precision": share(possible, found), "recall": share(sure, wanted)}


def count_collocations(pair: Parallel, result: dict[str, Any]) -> list[float]:
    """One is right if a link joins its two sides, and no sure link leaves them."""
    starts = [list(accumulate((len(word) + 1 for word in side), initial=0)) for side in (pair.source, pair.target)]
    right = covered = 0
    for one in result["candidates"]:
        spans = (one["source"], one["target"])

        def inside(link: tuple[int, int], spans: Any = spans) -> int:
            return sum(
                own[at] < end and start < own[at + 1] - 1
                for own, at, (start, end) in zip(starts, link, spans, strict=True)
            )

        if 2 in map(inside, pair.possible) and 1 not in (sure := list(map(inside, pair.sure))):
            right, covered = right + 1, covered + sure.count(2)
    return [right, len(result["candidates"]), covered, len(pair.sure)]


ALIGN = Task(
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
COLLOCATIONS = replace(
    ALIGN,
    judge=item_by_item(
        count_collocations, lambda sums: {"precision": share(*sums[:2]), "links_covered": share(*sums[2:])}
    ),
    top_k=limits.TOP_K,
    shown=limits.TOP_K,
)
