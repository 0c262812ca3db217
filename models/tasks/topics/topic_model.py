"""What the topic methods share: terms found as strings, a profile for each topic, and the table of topics."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.results import Drawing, Ranking, Row, Rows, ranking
from hanlex.core.table_rows import listed
from hanlex.data.records.domain_documents import Paper, papers_of, text_of_paper
from hanlex.models.layers.agglomeration import agglomerate, merge_tree
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule, best_first
from hanlex.models.method import Method
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.topics.korean_nouns import only_nouns
from hanlex.text.term_strings import TermKeys, Units

_SHOWN_PAPERS = 5


class Topics(Method, TableModule):
    profiles: Tensor  # [terms, topics]; a paper's vector times this is its relevance to each topic

    def __init__(self, settings: Any) -> None:
        super().__init__(settings)
        self.terms = TermKeys()
        self.rows = Rows()
        self.register_buffer("profiles", torch.empty(0))

    def find_topics(self, units: Units) -> tuple[Tensor, list[list[int]]]:
        """Sets `terms`. Gives the profiles, and the terms that name each topic."""
        raise NotImplementedError

    def vectors(self, units: Units) -> SparseRows:
        """[texts, terms]."""
        return SparseRows.of(units.counts(self.terms), self.device)

    def stages(self, train: Sequence[Paper], dev: Sequence[Any]) -> Iterator[Stage]:
        yield once("topics", lambda: self._learn(train))

    def table(self) -> Rows:
        return Rows(self.rows)

    def drawings(self, rows: Sequence[Row]) -> list[Drawing]:
        vectors = functional.normalize(self.profiles.T)
        names = [f"{row['topic']}: {row['terms'][:60]}" for row in self.rows]
        parents, heights = merge_tree(agglomerate(vectors @ vectors.T), names)
        return [Drawing("The topics", list(parents.items()), heights)]

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        if not items:
            return []
        relevance = self.vectors(Units(list(map(text_of_paper, papers_of(items))))).times(self.profiles)
        results = []
        for item, topics in zip(items, best_first(relevance, top_k, 4), strict=True):
            best = [(self.rows[topic], score) for topic, score in topics if score > 0]
            scored = ((str(row["topic"]), score) for row, score in best)
            results.append(ranking(item, scored, gloss=(row["terms"] for row, _ in best)))
        return results

    def _learn(self, papers: Sequence[Paper]) -> None:
        """The topics with the most papers come first."""
        texts = list(map(text_of_paper, papers))
        units = Units(nouns := only_nouns(texts))
        profiles, names = self.find_topics(units)
        units = units if nouns == texts else Units(texts)  # as `predict` reads them
        relevance = self.vectors(units).times(profiles)
        sizes = (relevance >= self.settings.relevance * relevance.amax(0)).sum(0)
        order = sizes.argsort(descending=True, stable=True)
        self.profiles = profiles[:, order].contiguous()
        self.rows = Rows()
        is_dated = any(paper.year for paper in papers)
        for number, topic in enumerate(order.tolist(), 1):
            ranked = relevance[:, topic].argsort(descending=True, stable=True)
            topic_papers = [papers[paper] for paper in ranked[: int(sizes[topic])].tolist()]
            row = {"topic": number, **listed("terms", self.terms.array[names[topic]]), "papers": len(topic_papers)}
            if is_dated:
                years = Counter(paper.year for paper in topic_papers if paper.year)
                row |= listed("years", (f"{year}: {count}" for year, count in sorted(years.items())))
            titles = (paper.title or text_of_paper(paper)[:80] for paper in topic_papers[:_SHOWN_PAPERS])
            self.rows.append(row | listed("best_papers", titles, " ‖ "))

    def get_extra_state(self) -> dict[str, Any]:
        return {"terms": self.terms.entries, "rows": list(self.rows)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.terms = TermKeys(state["terms"])
        self.rows = Rows(state["rows"])
