"""Metrics of `translate-term`: Lu, Chien and Lee's inclusion rates. Coverage is that of the first hundred."""

from functools import partial

from hanlex.core import limits
from hanlex.core.results import Ranking
from hanlex.data.records.pairs import SOURCE_HEADINGS, Pair, read_pairs
from hanlex.data.records.text_items import TEXT_HEADINGS, read_text_items
from hanlex.data.records.web_pages import describe_pages, read_pages
from hanlex.eval.scores import means
from hanlex.eval.task import Task
from hanlex.text.term_strings import units_of

_DEPTHS = {"top1": 1, "top3": 3, "top5": 5, "coverage": limits.TOP_K}


def count(pair: Pair, result: Ranking) -> list[float]:
    targets = list(map(units_of, pair.targets))
    right = [units_of(candidate["text"]) in targets for candidate in result["candidates"]]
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
