"""Metrics of `collocations`, against the links between words that `align` is scored on."""

from dataclasses import replace
from itertools import accumulate

from hanlex.core import limits
from hanlex.core.results import Ranking
from hanlex.data.records.parallel import Parallel
from hanlex.eval.scores import item_by_item, ratios
from hanlex.eval.tasks import align


def count_collocations(pair: Parallel, result: Ranking) -> list[float]:
    """A collocation is right if a link joins its two sides, and no sure link leaves them."""
    starts = [list(accumulate((len(word) + 1 for word in side), initial=0)) for side in (pair.source, pair.target)]
    right = covered = 0
    for candidate in result["candidates"]:
        spans = (candidate["source"], candidate["target"])

        def inside(link: tuple[int, int], spans: tuple[list[int], list[int]] = spans) -> int:
            return sum(
                word_starts[word] < end and start < word_starts[word + 1] - 1
                for word_starts, word, (start, end) in zip(starts, link, spans, strict=True)
            )

        if 2 in map(inside, pair.possible) and 1 not in (sure := list(map(inside, pair.sure))):
            right = right + 1
            covered = covered + sure.count(2)
    return [right, len(result["candidates"]), covered, len(pair.sure)]


TASK = replace(
    align.TASK,
    judge=item_by_item(count_collocations, ratios("precision", "links_covered")),
    top_k=limits.TOP_K,
    shown=limits.TOP_K,
)
