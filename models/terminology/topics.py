"""The research topics of a set of papers (Lin): cliques of terms that go together in a latent space."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import networkx
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.errors import HanlexError
from hanlex.data.results import Drawing, Ranking, Rows, ranking
from hanlex.data.terminology.documents import Paper, papers_of, text_of_paper
from hanlex.data.terminology.strings import TermKeys, Units
from hanlex.models.layers.agglomeration import agglomerate, merge_tree
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once

_PAPERS_CORPUS = 235  # for fewer papers, the least frequencies shrink in proportion
_MOST_TERMS, _NEIGHBOURS, _MOST_CLIQUES = 5000, 15, 20_000
_SHORT = 3  # characters
_SHOWN_PAPERS = 5


@dataclass
class TopicSettings:
    """Topics.

    Args:
        short_frequency: The least frequency of one word, or of two or three characters.
        long_frequency: That of a longer term.
        spread: The least mean plus standard deviation of a term's count in the papers that have it.
        entropy: The least entropy of what stands on its left, and of what stands on its right.
        dimensions: Of LSI. With 0 the terms' plain vectors are compared.
        similarity: The cosine from which two terms are linked.
        overlap: Cliques merge if they share this much of the smaller.
        relevance: A paper belongs to a topic if it scores this share of the topic's best paper.
    """

    short_frequency: int
    long_frequency: int
    spread: float
    entropy: float
    dimensions: int
    similarity: float
    overlap: float
    relevance: float

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "short_frequency", "long_frequency")
        require_between(self, 0, 5000, "spread", "entropy", "dimensions")
        require_between(self, 0.01, 1, "similarity", "overlap", "relevance")


def merge_cliques(cliques: Sequence[set[int]], overlap: float) -> list[set[int]]:
    """Each in turn joins the earlier group whose first clique it shares most with, if that is enough."""
    groups: list[tuple[set[int], set[int]]] = []
    for clique in cliques:
        best = max(groups, key=lambda group: len(group[0] & clique), default=None)
        if best and len(best[0] & clique) >= overlap * min(len(best[0]), len(clique)):
            best[1].update(clique)
        else:
            groups.append((clique, set(clique)))
    return [members for _, members in groups]


class Topics(Method, TableModule):
    Settings = TopicSettings
    settings: TopicSettings
    profiles: Tensor  # [terms, topics] χ T T', scaled so that each topic's best paper scores 1

    def __init__(self, settings: TopicSettings) -> None:
        super().__init__(settings)
        self.terms, self.rows = TermKeys(), list[dict[str, Any]]()
        self.register_buffer("profiles", torch.empty(0))

    def stages(self, train: Sequence[Paper], dev: Sequence[Any]) -> Iterator[Stage]:
        yield once("topics", lambda: self._learn(train))

    def table(self) -> Rows:
        return Rows(self.rows)

    def drawings(self, rows: Sequence[Any]) -> list[Drawing]:
        vectors = functional.normalize(self.profiles.T)
        names = [f"{row['topic']}: {row['terms'][:60]}" for row in self.rows]
        parents, heights = merge_tree(agglomerate(vectors @ vectors.T), names)
        return [Drawing("The topics", list(parents.items()), heights)]

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        counts = (
            SparseRows.of(Units(list(map(text_of_paper, papers_of(items)))).counts(self.terms), self.device)
            if items
            else None
        )
        if not counts:
            return []
        results = []
        scores, order = counts.times(self.profiles).round(decimals=4).sort(descending=True, stable=True)
        for item, own, topics in zip(items, scores, order, strict=True):
            best = [
                (self.rows[at], score)
                for at, score in zip(topics[:top_k].tolist(), own.tolist(), strict=False)
                if score > 0
            ]
            results.append(ranking(item, ((str(row["topic"]), score) for row, score in best)))
            for candidate, (row, _) in zip(results[-1]["candidates"], best, strict=True):
                candidate["gloss"] = row["terms"]
        return results

    def _learn(self, papers: Sequence[Paper]) -> None:
        units = Units(list(map(text_of_paper, papers)))
        self.terms = TermKeys([term for term, _ in Counter(dict(self._terms(units))).most_common(_MOST_TERMS)])
        counts = SparseRows.of(units.counts(self.terms), self.device)
        by_term, groups = counts.transposed(len(self.terms)), []
        if len(self.terms) > 2:
            directions, strengths = latent_rows(by_term, len(papers), self.settings.dimensions or len(self.terms))
            groups = self._cliques(functional.normalize(directions * strengths))  # equation 5
        if not groups:
            raise HanlexError(
                "No three terms go together. Give more papers, or lower --model.spread or --model.similarity."
            )
        members = directions.new_zeros(len(self.terms), len(groups))
        for topic, group in enumerate(groups):
            members[sorted(group), topic] = 1
        profiles = (directions @ (directions.T @ members)).contiguous()
        relevance = counts.times(profiles)  # equation 6
        belongs = relevance >= self.settings.relevance * relevance.amax(0)
        order = belongs.sum(0).argsort(descending=True, stable=True)
        self.profiles, self.rows = (profiles / relevance.amax(0).clamp(min=1e-9))[:, order].contiguous(), []
        for number, topic in enumerate(order.tolist(), 1):
            own = [
                papers[at]
                for at in relevance[:, topic]
                .argsort(descending=True, stable=True)[: int(belongs[:, topic].sum())]
                .tolist()
            ]
            row = {
                "topic": number,
                "terms": ", ".join(self.terms.entries[at] for at in sorted(groups[topic])),
                "papers": len(own),
            }
            if any(one.year for one in papers):
                row["years"] = ", ".join(
                    f"{year}: {count}" for year, count in sorted(Counter(one.year for one in own if one.year).items())
                )
            self.rows.append(
                row | {"best_papers": " ‖ ".join(one.title or text_of_paper(one)[:80] for one in own[:_SHOWN_PAPERS])}
            )

    def _terms(self, units: Units) -> Iterator[tuple[str, int]]:
        settings, scale = self.settings, min(units.texts / _PAPERS_CORPUS, 1)
        short, long = (max(scale * least, 2) for least in (settings.short_frequency, settings.long_frequency))
        for strings in units.repeats(int(min(short, long))):
            cells, counts = np.unique(strings.groups * units.texts + units.owners[strings.places], return_counts=True)
            papers, totals, squares = (
                np.bincount(cells // units.texts, weights) for weights in (None, counts, counts**2)
            )
            spreads = totals / papers + np.sqrt((squares / papers - (totals / papers) ** 2).clip(min=0))  # equation 1
            places = np.zeros(len(totals), dtype=np.int64)
            places[strings.groups] = strings.places
            is_short = strings.size <= np.where(units.is_unspaced[places], _SHORT, 1)
            kept = (
                (totals >= np.where(is_short, short, long))
                & (papers > 1)
                & (spreads >= 1 + (settings.spread - 1) * scale)
            )
            for at in np.flatnonzero(
                kept & (units.entropies(strings).min(0) >= settings.entropy)
            ).tolist():  # equation 2
                yield from [(term, int(totals[at]))] if len(term := units.text(places[at], strings.size)) > 1 else []

    def _cliques(self, vectors: Tensor) -> list[set[int]]:
        """Of three terms or more, the tightest first. Keeping only the nearest links bounds their number."""
        cosines = (vectors @ vectors.T).fill_diagonal_(0).round(decimals=4)
        is_near = cosines >= cosines.topk(min(_NEIGHBOURS, len(cosines))).values[:, -1:].clamp(
            min=self.settings.similarity
        )
        graph, table = networkx.Graph((is_near & is_near.T).nonzero().tolist()), cosines.cpu().numpy()
        cliques = [sorted(one) for one in islice(networkx.find_cliques(graph), _MOST_CLIQUES) if len(one) > 2]
        return merge_cliques(
            [set(one) for one in sorted(cliques, key=lambda one: (-table[np.ix_(one, one)].sum(), one))],
            self.settings.overlap,
        )

    def get_extra_state(self) -> Any:
        return [self.terms.entries, self.rows]

    def set_extra_state(self, state: Any) -> None:
        self.terms, self.rows = TermKeys(state[0]), state[1]
