"""Metrics of `translate-term`: Lu, Chien and Lee's inclusion rates. Coverage is that of the first hundred."""

from functools import partial

from hanlex.data import limits
from hanlex.data.bilingual.pages import describe_pages, read_pages
from hanlex.data.documents.items import TEXT_HEADINGS, read_text_items
from hanlex.data.pairs import SOURCE_HEADINGS, Pair, read_pairs
from hanlex.data.results import Ranking
from hanlex.data.terminology.strings import units_of
from hanlex.eval.scores import means
from hanlex.eval.task import Task

_DEPTHS = {"top1": 1, "top3": 3, "top5": 5, "coverage": limits.TOP_K}


def count(pair: Pair, result: Ranking) -> list[float]:
    targets = list(map(units_of, pair.targets))
    right = [units_of(one["text"]) in targets for one in result["candidates"]]
    return [*(any(right[:depth]) for depth in _DEPTHS.values())]


TASK = Task(
    read=read_pairs,
    read_training=read_pages,
    describe=describe_pages,
    item=lambda pair: pair.source,
    judge=means(count, *_DEPTHS),
    top_k=limits.TOP_K,
    read_items=partial(read_text_items, known=(*TEXT_HEADINGS, *SOURCE_HEADINGS, "term")),
    has_fields=True,
    needs_no_labels=True,
    run_shows=True,
)
