"""The documents found, as candidates: each with a snippet, the places of its matches, and its fields."""

from itertools import pairwise, repeat
from typing import Any

import numpy as np

from hanlex.core.results import Candidate
from hanlex.models.indexing.query_batch import QueryBatch, TermTable
from hanlex.models.indexing.segment import EXTRA, Segment
from hanlex.text.term_counts import runs_of

_SNIPPET_BYTES = 300
_WORD_CHARACTERS = 20  # how far back a snippet's end moves to a space
_TOKENS_AT_ONCE = 2**18


def candidates_of(
    batch: QueryBatch, queries: np.ndarray, documents: np.ndarray, scores: np.ndarray, floors: np.ndarray
) -> list[Candidate]:
    """All are [hits]. `floors` are the least relevance of each."""
    snapshot = batch.snapshot
    numbered = np.arange(1, len(batch.terms) + 1, dtype=np.min_scalar_type(len(batch.terms)))
    table = TermTable(snapshot, batch.owners, batch.terms, numbered, len(batch))
    found = np.empty(len(documents), object)
    for segment, places, numbers in snapshot.by_segment(documents, snapshot.document_bounds):
        sizes = segment.token_bounds[numbers + 1] - segment.token_bounds[numbers]
        cuts = np.flatnonzero(np.diff(sizes.cumsum() // _TOKENS_AT_ONCE)) + 1
        for start, end in pairwise([0, *cuts.tolist(), len(numbers)]):
            hits, own, counts = places[start:end], numbers[start:end], sizes[start:end]
            firsts, terms = segment.token_bounds[own], segment.token_terms.view(np.uint8).data
            width = segment.token_terms.itemsize
            bounds = zip((firsts * width).tolist(), ((firsts + counts) * width).tolist(), strict=True)
            stream = np.frombuffer(b"".join([terms[first:stop] for first, stop in bounds]), segment.token_terms.dtype)
            entries = table(queries[hits], stream, counts)
            matching, ends = np.flatnonzero(entries > 0), counts.cumsum()
            owners = np.arange(len(own)).repeat(np.diff(matching.searchsorted(ends), prepend=0))
            tokens = matching + (firsts + counts - ends)[owners]
            entries = entries[matching].astype(np.int64) - 1
            relevance = np.maximum(batch.relevance(owners, entries, len(own)), floors[hits])
            made = _candidates(batch, segment, own, (owners, entries, tokens), scores[hits], relevance)
            found[hits] = made
            snapshot.release()
    return found.tolist()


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
    in_body = np.flatnonzero((starts >= firsts[owners]) & (starts < sizes[owners]))
    _move_to_best_sentence(
        firsts, batch, owners[in_body], entries[in_body], (starts - segment.token_backs[tokens])[in_body]
    )
    stored = (segment.text_bounds[numbers + 1] - segment.text_bounds[numbers]).clip(min=1)
    lasts = np.minimum(firsts + _SNIPPET_BYTES * sizes // stored, sizes)
    are_cut = lasts < sizes
    spaces = np.array(list(map(str.rfind, texts, repeat(" "), (lasts - _WORD_CHARACTERS).tolist(), lasts.tolist())))
    lasts = np.where(are_cut & (spaces > firsts), spaces, lasts)
    snippets = [
        text[first:last].replace("\n", " ") + "…" if is_cut else text[first:].replace("\n", " ")
        for text, first, last, is_cut in zip(texts, firsts.tolist(), lasts.tolist(), are_cut.tolist(), strict=True)
    ]
    shown = np.flatnonzero(batch.is_shown[entries] & (starts >= firsts[owners]) & (starts < lasts[owners]))
    owners, starts = owners[shown], starts[shown]
    ends = np.minimum(starts + (segment.token_sizes[tokens[shown]] & EXTRA - 1), lasts[owners])
    rounded = (values.astype(np.float64).round(6).tolist() for values in (scores, relevance))
    spans = _joined_spans(owners, starts, ends, firsts)
    candidates: list[Any] = [
        {"text": text, "score": score, "id": name, "relevance": share, "matches": own}
        for text, name, own, score, share in zip(
            snippets, segment.id_array[numbers].tolist(), spans, *rounded, strict=True
        )
    ]
    for candidate, text, size in zip(candidates, texts, title_sizes.tolist(), strict=True) if title_sizes.any() else ():
        if size:
            candidate["title"] = text[:size]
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


def _joined_spans(
    owners: np.ndarray, starts: np.ndarray, ends: np.ndarray, firsts: np.ndarray
) -> list[list[list[int]]]:
    """For each hit, counted from its first character. Those that overlap or touch are one."""
    shifts = (owners << 32) - firsts[owners]
    starts, ends = starts + shifts, np.maximum.accumulate(ends + shifts)
    opens = np.ones(len(owners) + 1, bool)
    opens[1:-1] = starts[1:] > ends[:-1]
    starts, ends = starts[opens[:-1]], ends[opens[1:]]
    spans = (np.stack([starts, ends], 1) & 2**32 - 1).tolist()
    return [spans[start:end] for start, end in pairwise(starts.searchsorted(np.arange(len(firsts) + 1) << 32).tolist())]
