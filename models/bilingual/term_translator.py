"""Translating a term by pages that mix two languages (Lu, Chien and Lee's LiveTrans).

Candidates are ranked by anchor texts, by chi-square and by context vectors, and the ranks are combined.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data import limits
from hanlex.data.bilingual.pages import Page
from hanlex.data.documents.collection import in_order
from hanlex.data.documents.items import texts_of
from hanlex.data.documents.passages import passages_of
from hanlex.data.documents.stored_texts import StoredTexts
from hanlex.data.documents.terms import is_unspaced, stop_words
from hanlex.data.lexical.word_lists import read_word_list
from hanlex.data.results import Ranking, Rows, ranking
from hanlex.data.terminology.strings import LONGEST, TermKeys, Units, joined_units, units_of
from hanlex.models import registry
from hanlex.models.documents.search.bm25 import Bm25
from hanlex.models.layers.association import correlation
from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once

_RESULTS, _SEARCHED = 100, 300  # pages that hold the term, and those that are looked through for it
_SNIPPET = 40  # units on each side of the term
_CANDIDATES, _FEATURES = 200, 3000
_PAGE_CHARACTERS = 2000
_LEAST_ENTROPY = 0.3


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
        self.search = Bm25(Bm25.Settings(**registry.packaged_settings("search/bm25")))
        self.terms, self.anchor_texts = TermKeys(), Hosted(StoredTexts())
        self.pages, self.features, self.in_anchors = InvertedIndex(), InvertedIndex(), InvertedIndex()
        self.register_buffer("freedom", torch.empty(0))
        self.register_buffer("targets", torch.empty(0, dtype=torch.long))

    def stages(self, train: Sequence[Page], dev: Sequence[Any]) -> Iterator[Stage]:
        texts = [part for page in train for part in passages_of(page.text, _PAGE_CHARACTERS)]
        listed = [one.text for one in read_word_list(self.settings.vocabulary)] if self.settings.vocabulary else None
        anchors = [anchor for page in train for anchor in page.anchors]
        yield from self.search.stages(in_order(texts), ())
        yield once("terms", lambda: self._index(Units(texts), anchors, listed))

    def table(self) -> Rows:
        """For each term that stands alone in brackets or in an anchor, in the script that the pages have less of."""
        texts, found = self.search.index.texts.value, Counter[str]()
        for number in range(len(self.search.index)):
            found.update(_bracketed(units_of(texts[number])))
        anchors = (joined_units(units_of(self.anchor_texts.value[at])) for at in range(len(self.targets)))
        found.update(text for text in anchors if text.isascii() and text in self.terms)
        return Rows(
            {
                "source": result["input"],
                "target": one["text"],
                "score": one["score"],
                "count": found[result["input"]],
                "example": one["evidence"],
            }
            for result in self.predict([term for term, _ in found.most_common()], 1)
            for one in result["candidates"]
        )

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        queries, results = [joined_units(units_of(text[: limits.QUERY_CHARACTERS])) for text in texts_of(items)], []
        anchors = Units([self.anchor_texts.value[at] for at in range(len(self.targets))])
        for item, query, hits in zip(items, queries, self.search.predict_for_scoring(queries, _SEARCHED), strict=True):
            texts = [self.search.index.texts.value[self.search.index.ids.index[name]] for name in hits.ids]
            found = self._translate(query, hits.ids.tolist(), texts, anchors)[:top_k] if query else []
            results.append(ranking(item, (one[:2] for one in found)))
            for candidate, (*_, evidence) in zip(results[-1]["candidates"], found, strict=True):
                candidate["evidence"] = evidence
        return results

    def _index(self, pages: Units, anchors: Sequence[tuple[str, str]], listed: Sequence[str] | None) -> None:
        freedom = dict.fromkeys((joined_units(units_of(term)) for term in listed or ()), 1.0)
        if listed is None:
            for strings in pages.repeats(2):
                least, places = pages.entropies(strings).min(0), np.zeros(strings.groups.max() + 1, dtype=np.int64)
                places[strings.groups] = strings.places
                kept = np.flatnonzero(least > _LEAST_ENTROPY)
                freedom |= {pages.text(places[at], strings.size): 1 - float(np.exp(-least[at])) for at in kept.tolist()}
            freedom |= {text: max(own, freedom.get(text, 0)) for text, own in _glossed(pages)}
            freedom |= {text: 0.05 for text in freedom if text.startswith(tuple(stop_words("chinese")))}
            freedom |= {text: 1.0 for _, anchor in anchors for text in _runs(units_of(anchor))}
        self.terms, self.freedom = TermKeys(list(freedom)), self.freedom.new_tensor(list(freedom.values()))
        counts = SparseRows.of(pages.counts(self.terms), self.device)
        self.pages.hold(counts.with_values(torch.ones_like(counts.values)), len(self.terms))
        frequencies = self.pages.starts.diff()
        ranks = frequencies.argsort(descending=True, stable=True).argsort()
        weighted = counts.with_values(counts.values * (counts.rows / frequencies[counts.columns]).log())  # equation 4
        common = weighted._replace(columns=ranks[counts.columns]).where(ranks[counts.columns] < _FEATURES)
        self.features.hold(common.transposed(_FEATURES), counts.rows)
        self.anchor_texts.value = StoredTexts.of([text for _, text in anchors])
        self.targets = self.tensor(np.unique([address for address, _ in anchors], return_inverse=True)[1])
        linked = SparseRows.of(Units([text for _, text in anchors]).counts(self.terms), self.device)
        self.in_anchors.hold(linked.with_values(torch.ones_like(linked.values)), len(self.terms))

    def _translate(
        self, query: str, names: Sequence[str], texts: Sequence[str], anchors: Units
    ) -> list[tuple[str, float, str]]:
        settings, asked, results = self.settings, TermKeys([query]), Units(texts)
        _, places, sizes = results.find(asked)
        holding = np.unique(results.owners[places])[:_RESULTS]
        pages = self.tensor(np.array([self.search.index.ids.index[names[at]] for at in holding], dtype=np.int64))
        near, evidence = self._near(
            results, np.sort(places[np.isin(results.owners[places], holding)]), int(sizes.max(initial=0))
        )
        by_anchors = self._by_anchors(self.tensor(np.unique(anchors.owners[anchors.find(asked)[1]])))
        candidates = [
            one
            for one in ((near > 0) | (by_anchors > 0)).nonzero()[:, 0].tolist()
            if is_unspaced(self.terms.entries[one]) != is_unspaced(query)
        ]
        chosen = self.targets.new_tensor(candidates)
        if not candidates:
            return []
        postings, total = self.pages.postings.take(chosen), float(self.pages.size)
        both = postings.sums(torch.isin(postings.columns, pages).float())
        chi = (
            correlation(both, both.new_tensor(len(pages)), postings.starts.diff().float(), total).clamp(min=0) ** 2
        )  # equation 3
        ratios = self.tensor(np.array([_size(self.terms.entries[one]) for one in candidates]) / _size(query)).float()
        beside = near[chosen] * self.freedom[chosen] * chi**0.25 * (-ratios.log().square()).exp()
        kept = (
            _inverse_ranks(chi) + _inverse_ranks(by_anchors[chosen]) + bool(settings.nearness) * _inverse_ranks(beside)
        ).argsort(descending=True, stable=True)[:_CANDIDATES]
        measures = [
            (settings.anchors, by_anchors[chosen[kept]]),
            (settings.chi_square, chi[kept]),
            (settings.nearness, beside[kept]),
        ]
        if settings.context and settings.mode == "smart":
            measures.append((settings.context, self._by_context(pages, postings.take(kept))))
        scores = sum(weight * _inverse_ranks(values) for weight, values in measures) / (
            sum(weight for weight, _ in measures) or 1
        )  # equation 6
        ranked = sorted(
            zip(chosen[kept].tolist(), torch.as_tensor(scores, device=self.device).tolist(), strict=True),
            key=lambda pair: (-round(pair[1], 6), -len(self.terms.entries[pair[0]])),
        )
        return [(self.terms.entries[term], score, evidence(term)) for term, score in ranked if score > 0]

    def _near(self, results: Units, places: np.ndarray, size: int) -> tuple[Tensor, Any]:
        """For each term of the snippets, the sum of its closeness to the query; and what gives its nearest snippet."""
        terms, starts, sizes = results.find(self.terms) if len(places) else [places] * 3
        after = places.searchsorted(starts)
        following, preceding = places[after.clip(max=len(places) - 1)], places[(after - 1).clip(min=0)]
        nearest = np.where(
            np.abs(following - starts - sizes) <= np.abs(starts - preceding - size), following, preceding
        )
        gaps = np.maximum(nearest - starts - sizes, starts - nearest - size + 1)
        kept = np.flatnonzero((gaps >= 0) & (gaps <= _SNIPPET) & (results.owners[nearest] == results.owners[starts]))
        kept = kept[np.argsort(-gaps[kept], kind="stable")]
        is_alone = ~(results.joins[nearest - 1] | results.joins[nearest + size - 1])  # and not part of a longer term
        closest = dict(zip(terms[kept].tolist(), nearest[kept].tolist(), strict=True))
        closeness = np.bincount(
            terms[kept], gaps[kept].clip(min=1.0) ** -2 * np.where(is_alone[kept], 1, 0.1), len(self.terms)
        )

        def evidence(term: int) -> str:
            own = np.arange(
                max(closest.get(term, 0) - 2 * LONGEST, 0),
                min(closest.get(term, 0) + size + LONGEST, len(results.units)),
            )
            units = (
                [results.units[at] for at in own[results.owners[own] == results.owners[closest[term]]]]
                if term in closest
                else []
            )
            return " ".join(joined_units(units).split())

        return self.tensor(closeness).float(), evidence

    def _by_anchors(self, holding: Tensor) -> Tensor:
        """Equation 2 for every term, from the anchors that hold the query."""
        if not len(holding):
            return torch.zeros_like(self.freedom)
        links, postings = self.targets.bincount(), self.in_anchors.postings
        of_query = self.targets[holding].bincount(minlength=len(links)) / links  # P(s|u)
        both = postings.sums(of_query[self.targets[postings.columns.long()]])  # as P(t|u) P(u) sums over t's anchors
        return both / (len(holding) + postings.starts.diff() - both)

    def _by_context(self, pages: Tensor, postings: SparseRows) -> Tensor:
        """Equation 5: the cosine of the query's pages with each candidate's first."""
        first = postings.where(
            torch.arange(len(postings.columns), device=self.device) - postings.each(postings.starts[:-1]) < _RESULTS
        )
        own = SparseRows(pages.new_tensor([0, len(pages)]), pages, self.freedom.new_ones(len(pages)))
        return functional.normalize(self.features(first)) @ functional.normalize(self.features(own))[0]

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


def _glossed(pages: Units) -> Iterator[tuple[str, float]]:
    """The strings that end at a bracket with a foreign word. One after a mark or a function word is likelier."""
    for stop in (at for at, unit in enumerate(pages.units[:-1]) if unit == "(" and pages.units[at + 1].isascii()):
        for first in range(stop - 1, max(stop - LONGEST, 0) - 1, -1):
            if not pages.is_unspaced[first] or pages.is_edge[first]:
                break
            is_bound = not pages.joins[first - 1] or "".join(pages.units[max(first - 2, 0) : first]).endswith(
                tuple(stop_words("chinese"))
            )
            yield from [(pages.text(first, stop - first), 1.0 if is_bound else 0.3)] if stop - first > 1 else []


def _runs(units: Sequence[str]) -> Iterator[str]:
    """Of one script, between marks."""
    for kind, run in groupby(units, lambda unit: unit[0].isalnum() and 1 + is_unspaced(unit)):
        if kind and len(own := list(run)) <= LONGEST:
            yield joined_units(own)


def _bracketed(units: Sequence[str]) -> Iterator[str]:
    for at in range(1, len(units)):
        if (
            units[at] == "("
            and is_unspaced(units[at - 1])
            and at + 1 < len(units)
            and units[at + 1].isascii()
            and units[at + 1].isalpha()
        ):
            yield from [term] if len(term := next(_runs(units[at + 1 : at + 2 + LONGEST]), "")) > 2 else []
