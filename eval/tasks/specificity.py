"""Metrics of `specificity`. A link is right if the child is more specific than its parent. A tie is wrong.

`coverage` is the share of the links whose two terms have a value. `term_coverage`, as in Ryu and Choi, is of the terms.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Row
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.records import term_links
from hanlex.data.records.corpus import describe_texts, read_texts
from hanlex.eval.link_task import link_task
from hanlex.eval.scores import Counts, Scores, share


def judge(edges: Sequence[term_links.Link], table: Sequence[Row]) -> Scores:
    values = {row["term"]: row["specificity"] for row in table}
    counts = []
    results = []
    edges = [edge for edge in edges if edge.parent]
    degrees = Counter(term for edge in edges for term in (edge.child, edge.parent))
    for child, parent, *_ in edges:
        is_known = None not in (values[child], values[parent])
        is_right = is_known and values[child] > values[parent]
        is_nested = term_links.is_nested(parent, child)
        # A term is shared out among its links, so that the sums count it once.
        terms = sum(1 / degrees[term] for term in (child, parent))
        valued = sum(1 / degrees[term] for term in (child, parent) if values[term] is not None)
        counts.append([is_right, is_known, 1, is_right and is_nested, is_known and is_nested, valued, terms])
        results.append({"term": child, "score": values[child], "parent's": values[parent]})
    credits = np.array([is_right or not is_known for is_right, is_known, *_ in counts], dtype=np.float64)
    return Scores(
        np.array(counts, dtype=np.float64), _summarize, {}, [f"above {edge.parent}" for edge in edges], results, credits
    )


def _summarize(sums: Counts) -> dict[str, float]:
    right, known, edges, nested_right, nested, valued, terms = sums
    by_type = {
        "precision_nested": share(nested_right, nested),
        "precision_other": share(right - nested_right, known - nested),
    }
    # The shares of terms add up with a rounding error.
    term_coverage = min(share(valued, terms), 1.0)
    return {
        "precision": share(right, known),
        "coverage": share(known, edges),
        **by_type,
        "term_coverage": term_coverage,
    }


def read_terms_or_texts(source: Source, options: ReadOptions) -> list[str] | list[term_links.Link]:
    """A corpus may stand in for the terms, which are not needed until `predict`."""
    try:
        return read_texts(source, options) if is_folder(source) else term_links.read_links(source, options)
    except HanlexError:
        return read_texts(source, options)


TASK = link_task(
    read_training=read_terms_or_texts,
    read_unlabelled=read_texts,
    describe=lambda records: (describe_texts if isinstance(records[0], str) else term_links.describe_links)(records),
    judge=judge,
)
