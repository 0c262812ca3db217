"""Metrics of `isa`, over the links that are labelled."""

from collections.abc import Sequence

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Row
from hanlex.data.records import term_links
from hanlex.eval.link_task import link_task
from hanlex.eval.scores import Scores, f1_of_counts


def judge(edges: Sequence[term_links.Link], table: Sequence[Row]) -> Scores:
    rows = {(row["child"], row["parent"]): row for row in table}
    judged = [edge for edge in edges if edge.is_a is not None and edge.parent]
    if not judged:
        raise HanlexError('Scoring needs a column "label" with true or false for some links.')
    results = [rows[edge.child, edge.parent] for edge in judged]
    counts = [(row["is_a"] and edge.is_a, row["is_a"], edge.is_a) for edge, row in zip(judged, results, strict=True)]
    return Scores(
        np.array(counts, dtype=np.float64), f1_of_counts, {}, [{"is_a": edge.is_a} for edge in judged], results
    )


TASK = link_task(describe=term_links.describe_links, judge=judge)
