"""Metrics of `collocations`, against the links between words that `align` is scored on."""

from dataclasses import replace
from itertools import accumulate
from typing import Any

from hanlex.core import limits
from hanlex.data.records.parallel import Parallel
from hanlex.eval.scores import item_by_item, ratios
from hanlex.eval.tasks import align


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


TASK = replace(
    align.TASK,
    judge=item_by_item(count_collocations, ratios("precision", "links_covered")),
    top_k=limits.TOP_K,
    shown=limits.TOP_K,
)
