"""What the search methods share: the index, queries in batches, and the best documents with their snippets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import FIXED_INDEX, Candidate, Hits, Ranking, ranking_of
from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import ITSELF, Judged, is_same_text
from hanlex.data.records.text_items import texts_of
from hanlex.models.layers.inverted_index import InvertedIndex, best_columns
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import Method
from hanlex.models.retrieval.index import DocumentIndex
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Stage, once
from hanlex.text.index_terms import StopList
from hanlex.text.term_counts import term_ids

_SNIPPETS_AT_ONCE = 2048


@dataclass
class SearchSettings:
    """The index.

    Args:
        analyzer: What cuts documents and queries into terms: plain, auto, a tool or a model.
        stop_words: Which list of English words is dropped: Lucene's short one, a long one, or none.
    """

    analyzer: str
    stop_words: StopList


class Queries(NamedTuple):
    texts: Sequence[str]
    terms: SparseRows  # a term's value is its share of its word; it comes again each time that the word does
    words: Tensor  # [entries] a number for the word of the query that each stands for, or translates


class Searcher(Method):
    settings: SearchSettings
    most_queries = 1024  # in a batch

    def __init__(self, settings: SearchSettings) -> None:
        super().__init__(settings)
        self.index = DocumentIndex(TermAnalyzer(settings.stop_words))
        self.postings = InvertedIndex()

    def weigh(self, documents: Tensor) -> SparseRows:
        """The weights of these documents' terms."""
        raise NotImplementedError

    def scores(self, queries: Queries) -> Tensor:
        """[queries, documents], where 0 means not found."""
        raise NotImplementedError

    def own_stages(self, documents: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        """The method's stages after indexing. The documents come in the index's order."""
        return iter(())

    def stages(self, train: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        documents = sorted(train, key=lambda document: document.id, reverse=True)
        self.index.cutter.choose(self.settings.analyzer, [document.text for document in documents])
        later_stages = self.own_stages(documents, dev)  # a subclass may read its files here, before the long work
        yield self.index.stage(documents)
        yield once("weights", lambda: self.postings.build(map(self.weigh, self.index.parts()), self.index.frequencies))
        yield from later_stages

    def queries(self, texts: Sequence[str]) -> Queries:
        ids, owners = term_ids(self.index.cutter(texts), self.index.vocabulary)
        arrays = owners.searchsorted(np.arange(len(texts) + 1)), ids, np.ones(len(ids), dtype=np.float32)
        terms = SparseRows.of(arrays, self.device)
        return Queries(texts, terms, terms.columns)

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        candidates: list[list[Candidate]] = []
        for queries, scores, documents in self._search(items, top_k):
            query_numbers, ranks = (scores > 0).nonzero().T
            documents = documents[query_numbers, ranks]
            values = scores[query_numbers, ranks].cpu().double().round(decimals=6)
            parts = zip(query_numbers.split(_SNIPPETS_AT_ONCE), documents.split(_SNIPPETS_AT_ONCE), strict=True)
            texts = [text for part in parts for text in self.snippets(queries, *part)]
            hits = zip(texts, values.tolist(), self.index.ids.array[documents.cpu().numpy()].tolist(), strict=True)
            for count in (scores > 0).sum(1).tolist():
                candidates.append(
                    [{"text": text, "score": score, "id": name} for text, score, name in islice(hits, count)]
                )
        return list(map(ranking_of, items, candidates))

    def predict_for_scoring(self, items: Sequence[object], top_k: int) -> list[Hits]:
        hits = []
        for _, scores, documents in self._search(items, top_k):
            ids = self.index.ids.array.take(documents.cpu().numpy())
            counts = (scores > 0).sum(1).tolist()
            for query_ids, query_scores, count in zip(ids, scores.cpu().numpy(), counts, strict=True):
                hits.append(Hits(query_ids[:count], query_scores[:count]))
        return hits

    def snippets(self, queries: Queries, query_numbers: Tensor, documents: Tensor) -> list[str]:
        rarity = (1 + len(self.index) / self.index.frequencies[queries.terms.columns]).log()
        return self.index.snippets(queries.terms.with_values(queries.terms.values * rarity), query_numbers, documents)

    def batches(self, texts: Sequence[str]) -> Iterator[Queries]:
        step = min(self.postings.batch_size, self.most_queries)
        for first in range(0, len(texts), step):
            yield self.queries(texts[first : first + step])

    def _search(self, items: Sequence[object], top_k: int) -> Iterator[tuple[Queries, Tensor, Tensor]]:
        texts, done = texts_of(items), 0
        fields: list[Any] = [{} if isinstance(item, str) else item for item in items]
        for number, own in enumerate(fields, 1):
            if asked := [name for name in ("filter", "min_relevance") if own.get(name)]:
                raise HanlexError(f"item {number}: has a {asked[0]}. {FIXED_INDEX}")
        for queries in self.batches(texts):
            scores = self.scores(queries)
            for row, text in enumerate(queries.texts):
                document = self.index.ids.index.get(str(fields[done + row].get(ITSELF, "")))
                if document is not None and is_same_text(text, self.index.texts.value[document]):
                    scores[row, document] = 0
            done += len(queries.texts)
            yield queries, *best_columns(scores, top_k)
