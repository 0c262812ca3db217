"""The index at one moment: its segments as one collection, with the statistics of the documents that are alive."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.data.records.collection import Document
from hanlex.models.indexing.filters import Condition
from hanlex.models.indexing.segment import Segment, batches_of
from hanlex.models.indexing.term_cutter import spans_of

_CACHED_POSTINGS = 2**23
_READ_AT_ONCE = 2**19
_CACHED_FILTERS = 64
_LARGE_FILE = 2**27


class Postings(NamedTuple):
    passages: np.ndarray
    weights: np.ndarray  # BM25's, without the idf
    idf: float
    size: int


def idf_of(frequencies: np.ndarray, passages: int) -> np.ndarray:
    """Lucene's."""
    return np.log1p((passages - frequencies + 0.5) / (frequencies + 0.5))


def damping_of(lengths: np.ndarray, mean: float, k1: float, b: float) -> np.ndarray:
    return (k1 * (1 - b + b * lengths.astype(np.float64) / (mean or 1))).astype(np.float32)


class Terms:
    """Numbers of terms. Those of the first segment are many, and all snapshots share them."""

    def __init__(self, segments: Sequence[Segment], first: dict[str, int] | None = None) -> None:
        names = segments[0].new_terms
        self.first = dict(zip(names, range(len(names)), strict=True)) if first is None else first
        later = [term for segment in segments[1:] for term in segment.new_terms]
        self.size = len(self.first) + len(later)
        self.later = dict(zip(later, range(len(self.first), self.size), strict=True))

    def numbers(self, terms: Sequence[str]) -> list[int]:
        return list(map(self.number, terms) if self.later else map(self.first.get, terms, repeat(-1)))

    def number(self, term: str) -> int:
        return self.first.get(term) or self.later.get(term, -1 if term else 0)


class Snapshot:
    """Documents and passages are numbered through all the segments, dead ones too."""

    def __init__(self, segments: Sequence[Segment], k1: float, b: float, earlier: "Snapshot | None" = None) -> None:
        self.segments, self.base = list(segments), segments[0]
        self.terms: Terms = Terms(segments, earlier.terms.first if earlier and earlier.base is self.base else None)
        self.document_bounds = np.cumsum([0, *(len(segment.ids) for segment in segments)])
        self.passage_bounds = np.cumsum([0, *(len(segment.passage_lengths) for segment in segments)])
        self.is_alive = np.ones(self.document_bounds[-1], bool)
        gone: set[str] = set()
        for segment, first in zip(segments[::-1], self.document_bounds[-2::-1].tolist(), strict=True):
            self.is_alive[[first + segment.numbers[name] for name in gone if name in segment.numbers]] = False
            if segment is not self.base:
                gone.update(segment.ids, segment.deleted)
        counts = np.concatenate([np.diff(segment.passage_bounds) for segment in segments])
        self.first_passages = counts.cumsum() - counts
        self.owners = np.arange(len(counts)).repeat(counts)  # [passages]
        self.later_passages = np.flatnonzero(np.diff(self.owners) == 0) + 1
        self.is_live_passage = self.is_alive[self.owners]
        self.documents, self.passages = int(self.is_alive.sum()), int(self.is_live_passage.sum())
        lengths = np.concatenate([segment.passage_lengths for segment in segments])
        self.mean_length = float(lengths[self.is_live_passage].sum(dtype=np.float64)) / max(self.passages, 1)
        self._damping = damping_of(lengths, self.mean_length, k1, b)
        self._cached: dict[int, Postings] = {}
        self._cached_size = 0
        self._filters: dict[tuple[Condition, ...], np.ndarray] = {}

    @property
    def width(self) -> int:
        return len(self.owners)

    @cached_property
    def ids(self) -> np.ndarray:
        return np.concatenate([segment.id_array for segment in self.segments])

    @cached_property
    def tie_order(self) -> tuple[np.ndarray, np.ndarray]:
        """The passages by falling id, which is how trec_eval orders equal scores; and the rank of each."""
        size, later = len(self.base.ids), self.ids[len(self.base.ids) :]
        order = later.argsort(kind="stable")
        places = self.base.sorted_ids.searchsorted(later[order]) if len(later) else order
        documents = np.insert(self.base.file["id_order"], places, order + size)[::-1]
        passages = spans_of(self.first_passages[documents], np.diff(self.first_passages, append=self.width)[documents])
        ranks = np.empty_like(passages)
        ranks[passages] = np.arange(len(ranks))
        return passages, ranks

    def number_of(self, name: str) -> int | None:
        for segment, first in zip(self.segments[::-1], self.document_bounds[-2::-1].tolist(), strict=True):
            if (number := segment.numbers.get(name)) is not None:
                return first + number if self.is_alive[first + number] else None
        return None

    def by_segment(self, numbers: np.ndarray, bounds: np.ndarray) -> Iterator[tuple[Segment, np.ndarray, np.ndarray]]:
        """Of documents or passages: the places among `numbers` of those in each segment, and their numbers there."""
        for segment, (first, stop) in zip(self.segments, pairwise(bounds.tolist()), strict=True):
            if len(places := np.flatnonzero((numbers >= first) & (numbers < stop))):
                yield segment, places, numbers[places] - first

    def document(self, number: int) -> Document:
        ((segment, _, own),) = self.by_segment(np.array([number]), self.document_bounds)
        return segment.documents(own)[0]

    def live_documents(self, first_segment: int = 0) -> Iterator[Document]:
        for segment, first in list(zip(self.segments, self.document_bounds.tolist(), strict=False))[first_segment:]:
            for numbers in batches_of(len(segment.ids)):
                yield from segment.documents(numbers[self.is_alive[first + numbers]])
                self.release()

    def rows_of(self, table: str, passages: np.ndarray) -> np.ndarray:
        """From a table that has a row for each passage."""
        whole = self.base.file[table]
        if len(self.segments) == 1:
            return whole.take(passages, 0)
        rows = np.empty((passages.size, *whole.shape[1:]), whole.dtype)
        for segment, places, own in self.by_segment(passages.reshape(-1), self.passage_bounds):
            rows[places] = segment.file[table][own]
        return rows.reshape(*passages.shape, *whole.shape[1:])

    def products(self, table: str, vectors: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """[vectors, passages] with the rows of such a table."""
        out = np.empty((len(vectors), self.width), np.float32) if out is None else out
        for segment, (first, stop) in zip(self.segments, pairwise(self.passage_bounds.tolist()), strict=True):
            if stop > first:
                np.matmul(vectors, segment.file[table].T, out=out[:, first:stop])
        return out

    def frequencies(self, terms: np.ndarray) -> np.ndarray:
        """In how many passages each is, dead ones too."""
        return np.sum([segment.postings_of(terms)[1] for segment in self.segments], 0)

    def postings(self, terms: Sequence[int]) -> list[Postings]:
        """They are weighed when asked for, so that a change costs nothing for the documents it leaves alone."""
        cached = self._cached
        try:
            return list(map(cached.__getitem__, terms))
        except KeyError:
            pass
        if self._cached_size > _CACHED_POSTINGS:  # another thread may still read the old one
            self._cached, self._cached_size = (cached := {}), 0
        missing = np.array([term for term in set(terms) if term not in cached])
        groups = self.frequencies(missing).cumsum() // _READ_AT_ONCE
        for part in np.split(missing, np.flatnonzero(np.diff(groups)) + 1):
            cached.update(zip(part.tolist(), self._read(part), strict=True))
            self.release()
        return list(map(cached.__getitem__, terms))

    def _read(self, terms: np.ndarray) -> list[Postings]:
        spans = [segment.postings_of(terms) for segment in self.segments]
        sizes = np.sum([own for _, own in spans], 0)
        free = sizes.cumsum() - sizes
        passages, counts = np.empty(sizes.sum(), np.int32), np.empty(sizes.sum(), np.float32)
        for segment, first, (starts, own) in zip(self.segments, self.passage_bounds.tolist(), spans, strict=False):
            stored = spans_of(starts, own)
            places = spans_of(free, own) if len(spans) > 1 else slice(None)
            passages[places], counts[places] = segment.posting_passages[stored] + first, segment.posting_counts[stored]
            free += own
        if self.passages < self.width:
            is_live = self.is_live_passage[passages]
            passages, counts = passages[is_live], counts[is_live]
            free = np.concatenate([[0], is_live.cumsum()])[free]
        weights = np.divide(counts, counts + self._damping[passages], out=counts)
        self._cached_size += len(passages) + 32 * len(terms)
        bounds, idf = [0, *free.tolist()], idf_of(np.diff(free, prepend=0), self.passages).tolist()
        return [
            Postings(passages[start:end], weights[start:end], own, end - start)
            for (start, end), own in zip(pairwise(bounds), idf, strict=True)
        ]

    @cached_property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(["id", "title", *(name for own in self.segments for name in own.field_names)]))

    def passing(self, conditions: tuple[Condition, ...], place: str) -> np.ndarray:
        """[documents]."""
        if (found := self._filters.get(conditions)) is None:
            found = self.is_alive.copy()
            for field in dict.fromkeys(condition.field for condition in conditions):
                if field not in self.field_names:
                    known = ", ".join(self.field_names[:20])
                    raise HanlexError(f"{place}: the documents have no field {field[:60]!r}. They have {known}.")
                own = [condition for condition in conditions if condition.field == field]
                found &= np.concatenate([segment.column(field).passing(own) for segment in self.segments])
            if len(self._filters) >= _CACHED_FILTERS:
                self._filters = {}
            self._filters[conditions] = found
        return found

    def release(self) -> None:
        for segment in self.segments:
            if len(segment.file) > _LARGE_FILE:
                segment.file.release()
