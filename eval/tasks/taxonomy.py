"""Metrics of `taxonomy`. An item is a term. The last three are Cimiano, Hotho and Staab's, as Ryu and Choi use them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Row
from hanlex.data.records import term_links
from hanlex.data.records.corpus import read_texts
from hanlex.eval.link_task import link_task
from hanlex.eval.scores import Counts, Scores, f_measure, share


def judge(edges: Sequence[term_links.Link], table: Sequence[Row]) -> Scores:
    """Terms that the model's taxonomy had already are not scored."""
    rows = {row["child"]: row for row in table}
    parents = defaultdict[str, set[str]](set)
    for child, parent, *_ in edges:
        parents[child] |= {parent} - {""}
    if not (terms := sorted(rows)):
        raise HanlexError(
            "The model's taxonomy has all these terms. To build one of them anew, add --set extend=false."
        )
    true = _cotopies((child, parent) for child, child_parents in parents.items() for parent in child_parents)
    learnt = _cotopies((child, row["parent"]) for child, row in rows.items() if row["parent"])
    counts = []
    common = true.keys() & learnt.keys()
    for term in terms:
        predicted = rows[term]["parent"]
        true_parents = parents[term]
        overlap = len(true[term] & learnt[term]) / len((true[term] | learnt[term]) & common) if term in common else 0
        counts.append(
            [
                predicted in true_parents,
                bool(true_parents),
                bool(predicted),
                len(true_parents),
                term in common,
                1,
                overlap,
            ]
        )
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
    parents = defaultdict(list)
    cotopies = defaultdict(set)
    for child, parent in edges:
        parents[child].append(parent)
    for term in list(parents):
        above = [term]
        for ancestor in above:
            above += [parent for parent in parents.get(ancestor, ()) if parent not in above]
            cotopies[term].add(ancestor)
            cotopies[ancestor] |= {term, ancestor}
    return dict(cotopies)


def _summarize(sums: Counts) -> dict[str, float]:
    right, children, predicted, edges, placed, terms, overlap = sums
    recall = share(placed, terms)
    precision = share(overlap, placed)
    return {
        "accuracy": share(right, children),
        "edge_f1": share(2 * right, predicted + edges),
        "edge_precision": share(right, predicted),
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
