"""Metrics of `terms`. As many candidates count as there are true terms, so F1, precision and recall are equal."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Row
from hanlex.data.records import domain_documents
from hanlex.eval.scores import Scores, shares_of_last
from hanlex.eval.task import Task
from hanlex.text.unicode import comparable

_METRICS = ("f1", "average_precision", "coverage")


def judge(papers: Sequence[domain_documents.Paper], table: Sequence[Row]) -> Scores:
    """An item is a true term."""
    terms = sorted({comparable(term) for paper in papers for term in paper.terms})
    if not terms:
        raise HanlexError(
            'Scoring needs the true terms: as NAME.terms.tsv beside the documents, or as their "keywords".'
        )
    ranks = {comparable(row["term"]): rank for rank, row in enumerate(table, 1)}
    term_ranks = np.array([ranks.get(term, np.inf) for term in terms])
    counts = np.stack(
        [
            term_ranks <= len(terms),
            (term_ranks.argsort().argsort() + 1) / term_ranks,
            term_ranks < np.inf,
            np.ones(len(term_ranks)),
        ],
        1,
    )
    results = [
        {"term": term, "rank": ranks.get(term), "score": table[ranks[term] - 1]["score"] if term in ranks else 0.0}
        for term in terms
    ]
    return Scores(
        counts,
        partial(shares_of_last, _METRICS),
        records=[f"among the first {len(terms):,}"] * len(terms),
        results=results,
    )


TASK = Task(
    read=domain_documents.read_papers,
    describe=domain_documents.describe_papers,
    item=lambda paper: paper.content,
    judge=judge,
    shape="table",
    read_items=domain_documents.read_paper_items,
    has_fields=True,
    needs_no_labels=True,
)
