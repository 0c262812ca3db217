"""Metrics of `topics`, on papers that the topics were not found in.

Coherence is that of each paper's best topic: the normalised mutual information of the pairs of its first ten terms in
these papers, moved to lie from 0 to 1. A keyword is recalled if it holds such a term of the paper's three best topics.
"""

from collections.abc import Sequence

import numpy as np

from hanlex.core.results import Ranking
from hanlex.data.records import domain_documents
from hanlex.eval.scores import Counts, Scores, share
from hanlex.eval.task import Task
from hanlex.text.term_strings import TermKeys, Units

_TERMS, _TOPICS = 10, 3


def judge(papers: Sequence[domain_documents.Paper], results: Sequence[Ranking]) -> Scores:
    topics = [
        [tuple(candidate["gloss"].split(", ")[:_TERMS]) for candidate in result["candidates"][:_TOPICS]]
        for result in results
    ]
    terms = TermKeys([term for paper_topics in topics for topic in paper_topics for term in topic])
    present = _presence(list(map(domain_documents.text_of_paper, papers)), terms)
    in_keywords = iter(_presence([keyword for paper in papers for keyword in paper.terms], terms))
    coherence = {
        topic: _coherence(present[:, terms.encode([topic])[0]])
        for topic in {paper_topics[0] for paper_topics in topics if paper_topics}
    }
    counts = []
    for paper, paper_topics in zip(papers, topics, strict=True):
        columns = [terms.index[term] for topic in paper_topics for term in topic]
        recalled = sum(next(in_keywords)[columns].any() for _ in paper.terms)
        counts.append(
            [coherence[paper_topics[0]] if paper_topics else 0, bool(paper_topics), 1, recalled, len(paper.terms)]
        )
    return Scores(np.array(counts, dtype=np.float64), _summarize)


def _presence(texts: Sequence[str], terms: TermKeys) -> np.ndarray:
    table = np.zeros((len(texts), len(terms)), dtype=bool)
    if texts:
        starts, ids, _ = Units(texts).counts(terms)
        table[np.repeat(np.arange(len(texts)), np.diff(starts)), ids] = True
    return table


def _coherence(present: np.ndarray) -> float:
    joint = present.T.astype(np.float64) @ present / (len(present) + 1)
    first, second = np.triu_indices(len(joint), 1)
    both = joint[first, second]
    with np.errstate(divide="ignore", invalid="ignore"):
        information = np.log(both / (joint[first, first] * joint[second, second])) / -np.log(both)
    return float((np.where(both > 0, information, -1).mean() + 1) / 2)


def _summarize(sums: Counts) -> dict[str, float]:
    coherence, placed, papers, recalled, keywords = sums
    return {
        "coherence": share(coherence, placed),
        "keyword_recall": share(recalled, keywords),
        "coverage": share(placed, papers),
    }


TASK = Task(
    read=domain_documents.read_papers,
    describe=domain_documents.describe_papers,
    item=lambda paper: {"text": domain_documents.text_of_paper(paper)},
    expected=lambda paper: paper.terms,
    judge=judge,
    top_k=_TOPICS,
    read_items=domain_documents.read_paper_items,
    has_fields=True,
    needs_no_labels=True,
    run_shows=True,
)
