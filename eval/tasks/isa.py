"""Metrics of `isa`, over the links that are labelled."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.data.records import term_links
from hanlex.eval.link_task import link_task
from hanlex.eval.scores import Scores, f1_of_counts


def judge(edges: Sequence[term_links.Link], table: Sequence[dict[str, Any]]) -> Scores:
    rows = {(row["child"], row["parent"]): row for row in table}
    judged = [one for one in edges if one.is_a is not None and one.parent]
    if not judged:
        raise HanlexError('Scoring needs a column "label" with true or false for some links.')
    results = [rows[one.child, one.parent] for one in judged]
    counts = [(row["is_a"] and one.is_a, row["is_a"], one.is_a) for one, row in zip(judged, results, strict=True)]
    return Scores(np.array(counts, dtype=np.float64), f1_of_counts, {}, [{"is_a": one.is_a} for one in judged], results)


TASK = link_task(describe=term_links.describe_links, judge=judge)
