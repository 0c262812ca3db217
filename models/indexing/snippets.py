"""The documents found, as candidates: each with a snippet, the places of its matches, and its fields."""

from itertools import pairwise
from typing import Any

import numpy as np

from hanlex.core.results import Candidate
from hanlex.models.indexing.query_batch import QueryBatch
from hanlex.models.indexing.segment import EXTRA, Segment
from hanlex.models.indexing.term_cutter import spans_of
from hanlex.text.term_counts import runs_of

_SNIPPET_BYTES = 300
_WORD_CHARACTERS = 20  # how far back a snippet's end moves to a space
_TOKENS_AT_ONCE = 2**18


def candidates_of(
    batch: QueryBatch, queries: np.ndarray, documents: np.ndarray, scores: np.ndarray, floors: np.ndarray
) -> list[Candidate]:
    """All are [hits]. `floors` are the least relevance of each."""
    snapshot = batch.snapshot
    terms, inverse = np.unique(batch.terms, return_inverse=True)
    columns = np.zeros(snapshot.terms.size + 1, np.int32)  # the last is for unknown terms
    columns[terms] = np.arange(1, len(terms) + 1)
    table = np.zeros((len(batch), len(terms) + 1), np.int32)  # an entry plus 1
    table[batch.owners, inverse + 1] = np.arange(1, len(inverse) + 1)
    found: list[Any] = [None] * len(documents)
    for segment, places, numbers in snapshot.by_segment(documents, snapshot.document_bounds):
        sizes = segment.token_bounds[numbers + 1] - segment.token_bounds[numbers]
        cuts = np.flatnonzero(np.diff(sizes.cumsum() // _TOKENS_AT_ONCE)) + 1
        for start, end in pairwise([0, *cuts.tolist(), len(numbers)]):
            hits, own, counts = places[start:end], numbers[start:end], sizes[start:end]
            tokens = spans_of(segment.token_bounds[own], counts)
            cells = columns.take(segment.token_terms.take(tokens))
            cells += (queries[hits] * table.shape[1]).astype(np.int32).repeat(counts)
            entries = table.take(cells)
            matching = np.flatnonzero(entries > 0)
            owners = np.arange(len(own)).repeat(np.diff(matching.searchsorted(counts.cumsum()), prepend=0))
            entries = entries[matching].astype(np.int64) - 1
            relevance = np.maximum(batch.relevance(owners, entries, len(own)), floors[hits])
            made = _candidates(batch, segment, own, (owners, entries, tokens[matching]), scores[hits], relevance)
            for hit, candidate in zip(hits.tolist(), made, strict=True):
                found[hit] = candidate
            snapshot.release()
    return found


def _candidates(
    batch: QueryBatch,
    segment: Segment,
    numbers: np.ndarray,
    matches: tuple[np.ndarray, np.ndarray, np.ndarray],
    scores: np.ndarray,
    relevance: np.ndarray,
) -> list[Any]:
    """`matches` are the hit, the entry and the token of each."""
    owners, entries, tokens = matches
    texts, title_sizes = segment.texts(numbers), segment.title_sizes[numbers]
    sizes = np.fromiter(map(len, texts), np.int64, len(texts))
    starts = segment.token_starts[tokens].astype(np.int64)
    firsts = np.where((title_sizes > 0) & (title_sizes < sizes), title_sizes + 1, 0)  # a title alone is its own snippet
    in_body = (starts >= firsts[owners]) & (starts < sizes[owners])
    _move_to_best_sentence(
        firsts, batch, owners[in_body], entries[in_body], (starts - segment.token_backs[tokens])[in_body]
    )
    stored = (segment.text_bounds[numbers + 1] - segment.text_bounds[numbers]).clip(min=1)
    lasts = np.minimum(firsts + _SNIPPET_BYTES * sizes // stored, sizes).tolist()
    snippets = []
    for hit, (text, first, last) in enumerate(zip(texts, firsts.tolist(), lasts, strict=True)):
        if last == len(text):
            snippets.append(text[first:].replace("\n", " "))
        else:
            if (space := text.rfind(" ", last - _WORD_CHARACTERS, last)) > first:
                lasts[hit] = last = space
            snippets.append(text[first:last].replace("\n", " ") + "…")
    shown = batch.is_shown[entries]
    owners, starts = owners[shown], starts[shown]
    ends = starts + (segment.token_sizes[tokens[shown]] & EXTRA - 1)
    rounded = (values.astype(np.float64).round(6).tolist() for values in (scores, relevance))
    spans = _spans_within(owners, starts, ends, firsts, np.array(lasts))
    candidates: list[Any] = [
        {"text": text, "score": score, "id": name, "relevance": share, "matches": own}
        for text, name, own, score, share in zip(
            snippets, segment.id_array[numbers].tolist(), spans, *rounded, strict=True
        )
    ]
    if title_sizes.any():
        spans = _spans_within(owners, starts, ends, np.zeros_like(firsts), title_sizes)
        for candidate, text, size, own in zip(candidates, texts, title_sizes.tolist(), spans, strict=True):
            if size:
                candidate["title"], candidate["title_matches"] = text[:size], own
    if segment.field_names:
        for candidate, fields in zip(candidates, segment.stored_fields(numbers), strict=True):
            if fields:
                candidate["fields"] = fields
    return candidates


def _move_to_best_sentence(
    firsts: np.ndarray, batch: QueryBatch, owners: np.ndarray, entries: np.ndarray, sentences: np.ndarray
) -> None:
    """That which has the most of its query's weight. Of equals, the first."""
    if not len(owners):
        return
    opens, counts = runs_of(owners << 32 | sentences)
    keys = np.sort(np.arange(len(opens)).repeat(counts) << 32 | entries)
    keys = keys[runs_of(keys)[0]]
    weights = np.bincount(keys >> 32, (batch.idf * batch.shares)[keys & 2**32 - 1]).astype(np.float32)
    of_hits, _ = runs_of(owners[opens])
    best = np.maximum.reduceat(weights.view(np.int32).astype(np.int64) << 32 | 2**31 - sentences[opens], of_hits)
    firsts[owners[opens[of_hits]]] = 2**31 - (best & 2**32 - 1)


def _spans_within(
    owners: np.ndarray, starts: np.ndarray, ends: np.ndarray, firsts: np.ndarray, lasts: np.ndarray
) -> list[list[list[int]]]:
    """For each hit, counted from its first character. Those that overlap or touch are joined."""
    kept = np.flatnonzero((starts >= firsts[owners]) & (ends <= lasts[owners]))
    shifts = (owners[kept] << 32) - firsts[owners[kept]]
    starts, ends = starts[kept] + shifts, np.maximum.accumulate(ends[kept] + shifts)
    opens = np.ones(len(kept) + 1, bool)
    opens[1:-1] = starts[1:] > ends[:-1]
    starts, ends = starts[opens[:-1]], ends[opens[1:]]
    spans = (np.stack([starts, ends], 1) & 2**32 - 1).tolist()
    return [spans[start:end] for start, end in pairwise(starts.searchsorted(np.arange(len(firsts) + 1) << 32).tolist())]
