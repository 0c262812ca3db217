"""Metrics of `glossary`, against a dictionary or a termbase. An item is one of its sources."""

from hanlex.core.results import Ranking
from hanlex.data.records import parallel
from hanlex.data.records.pairs import Pair, read_pairs
from hanlex.data.records.text_items import read_sources
from hanlex.eval.scores import item_by_item, ratios
from hanlex.eval.task import Task
from hanlex.text.term_keys import term_key


def count(pair: Pair, result: Ranking) -> list[float]:
    is_listed = result["output"] is not None
    return [is_listed and term_key(result["output"] or "") in map(term_key, pair.targets), is_listed, is_listed, 1]


TASK = Task(
    read=read_pairs,
    read_training=parallel.read_parallel,
    describe=parallel.describe_parallel,
    item=lambda pair: pair.source,
    expected=lambda pair: pair.targets,
    judge=item_by_item(count, ratios("precision", "coverage")),
    read_items=read_sources,
    needs_no_labels=True,
    run_shows=True,
)
