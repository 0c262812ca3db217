"""Translating a term by pages that mix two languages (Lu, Chien and Lee's LiveTrans).

Candidates are ranked by anchor texts, by chi-square and by context vectors, and the ranks are combined.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core import limits
from hanlex.core.results import Ranking, Rows, ranking
from hanlex.data.records.collection import in_order
from hanlex.data.records.text_items import texts_of
from hanlex.data.records.web_pages import Page
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.inner import built
from hanlex.models.layers.association import correlation
from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.translate_term.glosses import bracketed_terms, candidate_terms, plain_term
from hanlex.models.tasks.translate_term.query_snippets import Snippets
from hanlex.text.index_terms import is_unspaced
from hanlex.text.sentence_splitting import passages_of
from hanlex.text.stored_texts import StoredTexts
from hanlex.text.term_strings import TermKeys, Units

_RESULTS, _SEARCHED = 100, 300  # pages that hold the term, and those that are looked through for it
_CANDIDATES, _FEATURES = 200, 3000
_PAGE_CHARACTERS = 2000


@dataclass
class TermTranslationSettings:
    """The weights are those of the ranks. The paper's are each method's share of their top-1 rates.

    Args:
        vocabulary: A list of the terms that may be translations, such as a query log. Else the pages' repeated strings.
        mode: `fast` leaves out the context vectors, which take most of the time of `smart`.
        anchors: Of the anchor-text model.
        chi_square: Of co-occurrence in pages.
        context: Of context vectors.
        nearness: Of standing right beside the term, as before a bracket. The paper has no such measure.
    """

    vocabulary: str | None
    mode: Literal["fast", "smart"]
    anchors: float
    chi_square: float
    context: float
    nearness: float

    def __post_init__(self) -> None:
        require_between(self, 0, 1000, "anchors", "chi_square", "context", "nearness")


class TermTranslator(Method, TableModule):
    Settings = TermTranslationSettings
    settings: TermTranslationSettings
    adjustable = ("mode", "anchors", "chi_square", "context", "nearness")
    freedom: Tensor  # [terms] from 0 to 1: how varied the neighbours on its less varied side are
    targets: Tensor  # [anchors] the page that each points to

    def __init__(self, settings: TermTranslationSettings) -> None:
        super().__init__(settings)
        self.search: Any = built("search/bm25", {})
        self.terms = TermKeys()
        self.anchor_texts = Hosted(StoredTexts())
        self.pages = InvertedIndex()
        self.features = InvertedIndex()
        self.in_anchors = InvertedIndex()
        self.register_buffer("freedom", torch.empty(0))
        self.register_buffer("targets", torch.empty(0, dtype=torch.long))

    def stages(self, train: Sequence[Page], dev: Sequence[Any]) -> Iterator[Stage]:
        texts = [part for page in train for part in passages_of(page.text, _PAGE_CHARACTERS)]
        listed = (
            [entry.text for entry in read_word_list(self.settings.vocabulary)] if self.settings.vocabulary else None
        )
        anchors = [anchor for page in train for anchor in page.anchors]
        yield from self.search.stages(in_order(texts), ())
        yield once("terms", lambda: self._index(Units(texts), anchors, listed))

    def table(self) -> Rows:
        """For each term that stands alone in brackets or in an anchor, in the script that the pages have less of."""
        counts = Counter(term for text in self.search.index.texts.value for term in bracketed_terms(text))
        counts.update(
            text for text in map(plain_term, self.anchor_texts.value) if text.isascii() and text in self.terms
        )
        return Rows(
            {
                "source": result["input"],
                "target": candidate["text"],
                "score": candidate["score"],
                "count": counts[result["input"]],
                "example": candidate["evidence"],
            }
            for result in self.predict([term for term, _ in counts.most_common()], 1)
            for candidate in result["candidates"]
        )

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        queries = [plain_term(text[: limits.QUERY_CHARACTERS]) for text in texts_of(items)]
        anchors = Units(list(self.anchor_texts.value))
        numbers = self.search.index.ids.index
        results = []
        for item, query, hits in zip(items, queries, self.search.predict_for_scoring(queries, _SEARCHED), strict=True):
            translations = self._translate(query, [numbers[name] for name in hits.ids], anchors, top_k) if query else []
            scored = ((term, score) for term, score, _ in translations)
            results.append(ranking(item, scored, evidence=(snippet for _, _, snippet in translations)))
        return results

    def _index(self, pages: Units, anchors: Sequence[tuple[str, str]], listed: Sequence[str] | None) -> None:
        texts = [text for _, text in anchors]
        freedom = candidate_terms(pages, texts) if listed is None else dict.fromkeys(map(plain_term, listed), 1.0)
        self.terms = TermKeys(list(freedom))
        self.freedom = self.freedom.new_tensor(list(freedom.values()))
        counts = SparseRows.of(pages.counts(self.terms), self.device)
        self.pages.hold(counts.binary(), len(self.terms))
        frequencies = self.pages.starts.diff()
        ranks = frequencies.argsort(descending=True, stable=True).argsort()
        weighted = counts.with_values(counts.values * (counts.rows / frequencies[counts.columns]).log())  # equation 4
        common = weighted._replace(columns=ranks[counts.columns]).where(ranks[counts.columns] < _FEATURES)
        self.features.hold(common.transposed(_FEATURES), counts.rows)
        self.anchor_texts.value = StoredTexts.of(texts)
        self.targets = self.tensor(np.unique([address for address, _ in anchors], return_inverse=True)[1])
        linked = SparseRows.of(Units(texts).counts(self.terms), self.device)
        self.in_anchors.hold(linked.binary(), len(self.terms))

    def _translate(self, query: str, hits: Sequence[int], anchors: Units, top_k: int) -> list[tuple[str, float, str]]:
        """The best terms, each with its score and its nearest snippet."""
        asked = TermKeys([query])
        results = Units([self.search.index.texts.value[number] for number in hits])
        _, places, sizes = results.find(asked)
        holding = np.unique(results.owners[places])[:_RESULTS]
        places = np.sort(places[np.isin(results.owners[places], holding)])
        snippets = Snippets(results, self.terms, places, int(sizes.max(initial=0)))
        near = self.tensor(snippets.closeness).float()
        by_anchors = self._by_anchors(self.tensor(np.unique(anchors.owners[anchors.find(asked)[1]])))
        met = ((near > 0) | (by_anchors > 0)).nonzero()[:, 0].tolist()
        if not (candidates := [term for term in met if is_unspaced(self.terms.entries[term]) != is_unspaced(query)]):
            return []
        pages = self.tensor(np.array(hits, dtype=np.int64)[holding])
        scores = self._combined(query, candidates, pages, near, by_anchors)
        ranked = sorted(scores, key=lambda term: (-round(scores[term], 6), -len(self.terms.entries[term])))
        return [
            (self.terms.entries[term], scores[term], snippets.of(term)) for term in ranked[:top_k] if scores[term] > 0
        ]

    def _combined(
        self, query: str, candidates: list[int], pages: Tensor, near: Tensor, by_anchors: Tensor
    ) -> dict[int, float]:
        """Equation 6, for the candidates that the cheap measures put first. `pages` hold the query."""
        settings = self.settings
        chosen = self.targets.new_tensor(candidates)
        postings = self.pages.postings.take(chosen)
        total = float(self.pages.size)
        both = postings.sums(torch.isin(postings.columns, pages).float())
        frequencies = postings.starts.diff().float()
        chi = correlation(both, both.new_tensor(len(pages)), frequencies, total).clamp(min=0) ** 2  # equation 3
        ratios = self.tensor(
            np.array([_size(self.terms.entries[candidate]) for candidate in candidates]) / _size(query)
        ).float()
        shared = chi**0.25 if len(pages) < total else 1.0  # chi-square says nothing of a term that is on every page
        beside = near[chosen] * self.freedom[chosen] * shared * (-ratios.log().square()).exp()
        linked = by_anchors[chosen]
        promise = _inverse_ranks(chi) + _inverse_ranks(linked) + bool(settings.nearness) * _inverse_ranks(beside)
        kept = promise.argsort(descending=True, stable=True)[:_CANDIDATES]
        measures = [
            (settings.anchors, linked[kept]),
            (settings.chi_square, chi[kept]),
            (settings.nearness, beside[kept]),
        ]
        if settings.context and settings.mode == "smart":
            measures.append((settings.context, self._by_context(pages, postings.take(kept))))
        scores = torch.stack([weight * _inverse_ranks(values) for weight, values in measures]).sum(0)
        scores /= sum(weight for weight, _ in measures) or 1
        return dict(zip(chosen[kept].tolist(), scores.tolist(), strict=True))

    def _by_anchors(self, holding: Tensor) -> Tensor:
        """Equation 2 for every term, from the anchors that hold the query."""
        if not len(holding):
            return torch.zeros_like(self.freedom)
        links = self.targets.bincount()
        postings = self.in_anchors.postings
        of_query = self.targets[holding].bincount(minlength=len(links)) / links  # P(s|u)
        both = postings.sums(of_query[self.targets[postings.columns.long()]])  # as P(t|u) P(u) sums over t's anchors
        return both / (len(holding) + postings.starts.diff() - both)

    def _by_context(self, pages: Tensor, postings: SparseRows) -> Tensor:
        """Equation 5: the cosine of the query's pages with each candidate's first."""
        first = postings.where(postings.ranks() < _RESULTS)
        query_pages = SparseRows(pages.new_tensor([0, len(pages)]), pages, self.freedom.new_ones(len(pages)))
        return functional.normalize(self.features(first)) @ functional.normalize(self.features(query_pages))[0]

    def get_extra_state(self) -> list[str]:
        return self.terms.entries

    def set_extra_state(self, state: list[str]) -> None:
        self.terms = TermKeys(state)


def _inverse_ranks(values: Tensor) -> Tensor:
    """Equal values share the rank in their middle, and 0 has none."""
    values = values.round(decimals=6)
    return (values > 0) / ((values[:, None] < values).sum(1) + ((values[:, None] == values).sum(1) + 1) / 2)


def _size(term: str) -> float:
    """In words, of which a character is a little under half."""
    return len(term) / 2.3 if is_unspaced(term) else len(term.split())
