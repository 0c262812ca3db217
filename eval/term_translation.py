"""Metrics of `translate-term`: Lu, Chien and Lee's inclusion rates. Coverage is that of the first hundred."""

from hanlex.data import limits
from hanlex.data.bilingual.pages import describe_pages, read_pages
from hanlex.data.documents.items import read_text_items
from hanlex.data.pairs import Pair, read_pairs
from hanlex.data.results import Ranking
from hanlex.data.terminology.strings import units_of
from hanlex.eval.scores import Counts, item_by_item
from hanlex.eval.task import Task

_DEPTHS = {"top1": 1, "top3": 3, "top5": 5, "coverage": limits.TOP_K}


def count(pair: Pair, result: Ranking) -> list[float]:
    targets = list(map(units_of, pair.targets))
    right = [units_of(one["text"]) in targets for one in result["candidates"]]
    return [*(any(right[:depth]) for depth in _DEPTHS.values()), 1]


def summarize(sums: Counts) -> dict[str, float]:
    return {name: float(total / sums[-1]) for name, total in zip(_DEPTHS, sums, strict=False)}


TASK = Task(
    read=read_pairs,
    read_training=read_pages,
    describe=describe_pages,
    item=lambda pair: pair.source,
    judge=item_by_item(count, summarize),
    top_k=limits.TOP_K,
    read_items=read_text_items,
    has_fields=True,
    needs_no_labels=True,
    run_shows=True,
)
