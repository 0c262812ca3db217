"""Queries in arrays, with an entry for each of their terms."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import itemgetter

import numpy as np

from hanlex.models.indexing.query_parser import Query, is_pair
from hanlex.models.indexing.snapshot import Postings, Snapshot
from hanlex.text.search_terms import NAMED, is_character
from hanlex.text.term_counts import runs_of

_ABSENT_PAIR = 0.25  # of its weight in relevance: most such pairs only span two words

_SIZE, _IDF = itemgetter(3), itemgetter(2)  # of `Postings`

Translated = Iterable[dict[int, float]]  # for each word of a query, the shares of its translations' terms


class QueryBatch:
    """A query's entries are in the order of its words, so that its sums do not depend on how terms are numbered."""

    def __init__(self, snapshot: Snapshot, queries: Sequence[Query], translated: Sequence[Translated] = ()) -> None:
        self.snapshot, self.queries = snapshot, queries
        self.names: list[str] = []  # empty for a translation
        shares: list[float] = []
        bounds, numbered = [0], dict[int, int]()
        self._ideas: list[tuple[int, list[float], float]] = []  # of several entries: the first, their credits, a weight
        for number, query in enumerate(queries):
            self.names += query.shares
            shares += query.shares.values()
            for wordings, weight in query.choices:
                credits = [1 / len(wording) for wording in wordings for _ in wording]
                self._ideas.append((len(shares), credits, weight))
                self.names += [name for wording in wordings for name in wording]
                shares += [weight * credit for credit in credits]
            for by_term in translated[number] if translated else ():
                self._ideas.append((len(shares), [1.0] * len(by_term), 1.0))
                numbered.update(enumerate(by_term, len(shares)))
                self.names += [""] * len(by_term)
                shares += by_term.values()
            bounds.append(len(shares))
        terms = snapshot.terms.numbers(self.names)
        for entry, term in numbered.items():
            terms[entry] = term
        self.bounds, self.terms, self.shares = bounds, np.array(terms, np.int64), np.array(shares, np.float32)
        self.owners = np.arange(len(queries)).repeat(np.diff(bounds))
        self.postings = snapshot.postings(terms)
        self.idf, self.is_known = idf_of_lists(self.postings), np.fromiter(map(_SIZE, self.postings), bool, len(terms))
        self._is_translated = bool(translated)

    def __len__(self) -> int:
        return len(self.queries)

    @cached_property
    def is_shown(self) -> np.ndarray:
        """[entries]. A character of a longer word is too common to be marked by itself."""
        is_shown = np.ones(len(self.names), bool)
        for start, end in zip(self.bounds, self.bounds[1:], strict=False) if self._pairs.any() else ():
            paired = set("".join(self.names[entry] for entry in np.flatnonzero(self._pairs[start:end]) + start))
            is_shown[start:end] = [name not in paired for name in self.names[start:end]]
        return is_shown

    @property
    def is_unspaced(self) -> np.ndarray:
        """[queries] whether it has pairs of characters that the documents have too."""
        return np.bincount(self.owners, self._pairs & self.is_known, len(self)) > 0

    @cached_property
    def _pairs(self) -> np.ndarray:
        if "".join(self.names).isascii():
            return np.zeros(len(self.names), bool)
        return np.fromiter(map(is_pair, self.names), bool, len(self.names))

    @cached_property
    def _worth(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """[entries]: the first entry of its idea, its credit toward that idea, and the idea's share of the query."""
        ideas, credits = np.arange(len(self.names)), np.ones(len(self.names))
        needs = self.idf * self.shares.clip(max=1) * np.where(self._pairs & ~self.is_known, _ABSENT_PAIR, 1)
        needs[[entry for entry in np.flatnonzero(self.shares < 1).tolist() if self.names[entry].startswith(NAMED)]] = (
            0  # a guess
        )
        if self._is_translated:  # its own words are in the other language
            needs *= (
                self.is_known
                | (np.bincount(self.owners[[first for first, _, _ in self._ideas]], minlength=len(self)) == 0)[
                    self.owners
                ]
            )
        for first, own, weight in self._ideas:
            entries = slice(first, first + len(own))
            known = self.idf[entries][self.is_known[entries]]
            ideas[entries], credits[entries], needs[entries] = first, own, 0
            needs[first] = weight * (known.mean() if len(known) else self.idf[first])
        return ideas, credits, (needs / np.bincount(self.owners, needs, len(self)).clip(min=1e-20)[self.owners])[ideas]

    def relevance(self, hits: np.ndarray, entries: np.ndarray, size: int) -> np.ndarray:
        """[size] the share of its query's idf that each hit has, given pairs of a hit and an entry that it matches."""
        ideas, credits, shares = self._worth
        keys = np.sort(hits << 32 | entries)
        keys = keys[runs_of(keys)[0]]
        hits, entries = keys >> 32, keys & 2**32 - 1
        if not self._ideas or not len(keys):
            return np.bincount(hits, shares[entries], size)
        firsts, _ = runs_of(hits << 32 | ideas[entries])
        return np.bincount(
            hits[firsts], np.add.reduceat(credits[entries], firsts).clip(max=1) * shares[entries[firsts]], size
        )

    def relevance_of_all(self, query: int) -> np.ndarray:
        """[documents]."""
        entries = np.arange(*self.bounds[query : query + 2])
        lists = [self.postings[entry].passages for entry in entries.tolist()]
        documents = self.snapshot.owners[np.concatenate([entries[:0], *lists])]
        return self.relevance(documents, entries.repeat(list(map(len, lists))), len(self.snapshot.is_alive))


def without_single_characters(query: Query) -> Query:
    """For a query that is translated, whose characters would match any stray text in its script."""
    return query._replace(
        shares={name: share for name, share in query.shares.items() if len(name) > 1 or not is_character(name)}
    )


def idf_of_lists(lists: Sequence[Postings]) -> np.ndarray:
    return np.fromiter(map(_IDF, lists), np.float32, len(lists))


class TermTable:
    """A value for some terms of each query, and 0 for all others."""

    def __init__(
        self, snapshot: Snapshot, rows: np.ndarray, terms: np.ndarray, values: np.ndarray, height: int
    ) -> None:
        distinct, inverse = np.unique(terms, return_inverse=True)
        self._columns = np.zeros(snapshot.terms.size + 1, np.intp)  # the last is for unknown terms
        self._columns[distinct] = np.arange(1, len(distinct) + 1)
        self._table = np.zeros((height, len(distinct) + 1), values.dtype)
        self._table[rows, inverse + 1] = values

    def __call__(self, rows: np.ndarray, terms: np.ndarray, repeats: np.ndarray | None = None) -> np.ndarray:
        """With `repeats`, each of the rows is for so many of the terms."""
        cells, firsts = self._columns.take(terms), rows * self._table.shape[1]
        cells += firsts if repeats is None else firsts.repeat(repeats)
        return self._table.take(cells)
