"""Metrics of `taxonomy`. An item is a term. The last three are Cimiano, Hotho and Staab's, as Ryu and Choi use them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.data.records import term_links
from hanlex.data.records.corpus import read_texts
from hanlex.eval.link_task import link_task
from hanlex.eval.scores import Counts, Scores, f_measure, share


def judge(edges: Sequence[term_links.Link], table: Sequence[dict[str, Any]]) -> Scores:
    """Terms that the model's taxonomy had already are not scored."""
    rows, parents = {row["child"]: row for row in table}, defaultdict[str, set[str]](set)
    for child, parent, *_ in edges:
        parents[child] |= {parent} - {""}
    if not (terms := sorted(rows)):
        raise HanlexError(
            "The model's taxonomy has all these terms. To build one of them anew, add --set extend=false."
        )
    true = _cotopies((child, parent) for child, own in parents.items() for parent in own)
    learnt = _cotopies((child, row["parent"]) for child, row in rows.items() if row["parent"])
    counts, common = [], true.keys() & learnt.keys()
    for term in terms:
        found, own = rows[term]["parent"], parents[term]
        overlap = len(true[term] & learnt[term]) / len((true[term] | learnt[term]) & common) if term in common else 0
        counts.append([found in own, bool(own), bool(found), len(own), term in common, 1, overlap])
    return Scores(
        np.array(counts, dtype=np.float64),
        _summarize,
        {},
        [sorted(parents[term]) for term in terms],
        [rows[term] for term in terms],
        np.array([right or not has for right, has, *_ in counts], dtype=np.float64),
    )


def _cotopies(edges: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """Each term with all that are above it and below it."""
    parents, found = defaultdict(list), defaultdict(set)
    for child, parent in edges:
        parents[child].append(parent)
    for term in list(parents):
        above = [term]
        for one in above:
            above += [parent for parent in parents.get(one, ()) if parent not in above]
            found[term].add(one)
            found[one] |= {term, one}
    return dict(found)


def _summarize(sums: Counts) -> dict[str, float]:
    right, children, found, edges, placed, terms, overlap = sums
    recall, precision = share(placed, terms), share(overlap, placed)
    return {
        "accuracy": share(right, children),
        "edge_f1": share(2 * right, found + edges),
        "edge_precision": share(right, found),
        "lexical_recall": recall,
        "overlap": precision,
        "overlap_f1": f_measure(precision, recall),
    }


TASK = link_task(
    read_training=term_links.read_links,
    read_unlabelled=read_texts,
    describe=term_links.describe_links,
    judge=judge,
)
