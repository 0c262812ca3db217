"""The scores of passages for queries: BM25, and what `hybrid` adds to it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hanlex.models.indexing.query_batch import QueryBatch, TermTable, idf_of_lists
from hanlex.models.indexing.snapshot import Postings, Snapshot
from hanlex.models.indexing.topic_tables import KEY_SCALE, KEY_TERMS, unit_rows
from hanlex.text.term_counts import runs_of

SHARPNESS = 4  # the power of its score by which a passage has a say in feedback
UNRELATED = 0.05  # a cosine
CLUSTERED, CLUSTER_THRESHOLD = 100, 0.2

PAGE, POOL = 10, 40  # the first results of `hybrid` are the best of so many passages by BM25

# The score of the last of the page beside the first, from which feedback counts in full.
# It never does for characters, which match by chance more often than words.
_BROAD, _BROAD_UNSPACED, _BREADTH_POWER = 0.4, 1.3, 3
_BLOCK = 32  # columns
_LONG_LIST = 2048  # postings a term, from which a call for each is cheaper than joining them
_TINY = np.float32(1e-20)

TieOrder = tuple[np.ndarray, np.ndarray]  # the columns in order, and the rank of each


class Weights(NamedTuple):
    """The settings of `hybrid` that need no new index."""

    rarity: float
    topic_weight: float
    feedback: float
    feedback_documents: int
    feedback_terms: int
    cluster_weight: float


class Best(NamedTuple):
    """By row, and then the highest first."""

    rows: np.ndarray
    columns: np.ndarray
    scores: np.ndarray
    ranks: np.ndarray  # within the row


def best_of(scores: np.ndarray, count: int, tie_order: TieOrder | None = None) -> Best:
    """Up to `count` from each row of float32, of those above 0. Equals go by `tie_order`, or else by column."""
    height, width = scores.shape
    # The best of each block are some of the scores, so what is among the highest of those is a floor for the highest.
    sample = (
        scores[:, : width - width % _BLOCK].reshape(height, _BLOCK, -1).max(1)
        if width >= 2 * count * _BLOCK
        else scores
    )
    floor = np.partition(sample, -count)[:, -count, None].clip(min=_TINY) if count < width else _TINY
    cells = np.flatnonzero(scores >= floor)
    rows = cells // max(width, 1)
    return in_order(rows, cells - rows * width, scores.reshape(-1)[cells], count, width, tie_order)


def in_order(
    rows: np.ndarray, columns: np.ndarray, scores: np.ndarray, count: int, width: int, tie_order: TieOrder | None
) -> Best:
    """The rows come in order already."""
    bits = width.bit_length()
    keys = (rows << 31 | 2**31 - 1 - scores.view(np.int32)) << bits
    keys |= tie_order[1][columns] if tie_order else columns
    keys.sort()
    ranks = np.arange(len(rows)) - np.repeat(*runs_of(rows))
    keys, rows, ranks = keys[kept := ranks < count], rows[kept], ranks[kept]
    columns, values = keys & 2**bits - 1, (~keys >> bits & 2**31 - 1).astype(np.int32).view(np.float32)
    return Best(rows, tie_order[0][columns] if tie_order else columns, values, ranks)


def each_document_once(best: Best, snapshot: Snapshot, count: int) -> Best:
    """From passages to documents."""
    rows, columns, scores, ranks = best._replace(columns=snapshot.owners[best.columns])
    if len(snapshot.later_passages):
        firsts = np.sort(np.unique(rows << 32 | columns, return_index=True)[1])
        rows, columns, scores = rows[firsts], columns[firsts], scores[firsts]
        ranks = np.arange(len(rows)) - np.repeat(*runs_of(rows))
    return Best(rows[kept := ranks < count], columns[kept], scores[kept], ranks[kept])


def add_postings(scores: np.ndarray, lists: Sequence[Postings], weights: np.ndarray, bounds: list[int]) -> None:
    """To each row, its run of the lists times their weights."""
    if not lists:
        return
    passages, values = [own.passages for own in lists], [own.weights for own in lists]
    sizes = np.array([own.size for own in lists])
    if sizes.sum() > _LONG_LIST * len(lists):
        for row, (start, end) in zip(scores, pairwise(bounds), strict=True):
            for entry in range(start, end):
                np.add.at(row, passages[entry], values[entry] * weights[entry])
        return
    columns, products = np.concatenate(passages), np.concatenate(values)
    products *= weights.repeat(sizes)
    for row, (start, end) in zip(scores, pairwise(np.concatenate([[0], sizes.cumsum()])[bounds].tolist()), strict=True):
        np.add.at(row, columns[start:end], products[start:end])


def bm25_scores(batch: QueryBatch, queries: range, rarity: float = 0.0) -> np.ndarray:
    """[queries, passages]."""
    bounds = batch.bounds[queries.start : queries.stop + 1]
    entries, scores = slice(bounds[0], bounds[-1]), np.zeros((len(queries), batch.snapshot.width), np.float32)
    weights = batch.shares[entries] * batch.idf[entries] ** np.float32(1 + rarity)
    add_postings(scores, batch.postings[entries], weights, [bound - bounds[0] for bound in bounds])
    return scores


def hybrid_scores(batch: QueryBatch, queries: range, weights: Weights, allowed: np.ndarray | None) -> np.ndarray:
    """`allowed` is [queries or 1, passages]. Only those passages give feedback, but others may still get a score."""
    snapshot, scores = batch.snapshot, bm25_scores(batch, queries, weights.rarity)
    if allowed is not None:
        scores *= allowed
    scale_to_one(scores)
    spare = np.empty_like(scores)
    if weights.topic_weight:
        _add_topics(scores, snapshot, _latent_queries(batch, queries, weights.rarity), weights.topic_weight, spare)
        if allowed is not None:
            scores *= allowed
        scale_to_one(scores)
    if weights.feedback or weights.topic_weight:
        passages, shares = _as_table(
            best_of(scores, weights.feedback_documents), len(scores), weights.feedback_documents
        )
        shares = _says(shares, batch, queries)
        if weights.topic_weight:
            centres = (shares[:, None] @ snapshot.rows_of("places", passages))[:, 0]
            _add_topics(scores, snapshot, centres, weights.topic_weight, spare)
        if weights.feedback:
            spare[:] = 0
            rows, terms, sums = _feedback_terms(snapshot, passages, shares, weights.feedback_terms)
            lists = snapshot.postings(terms.tolist())
            add_postings(
                spare, lists, sums * idf_of_lists(lists), rows.searchsorted(np.arange(len(scores) + 1)).tolist()
            )
            spare *= weights.feedback / _highest(spare)
            scores += spare
    if weights.cluster_weight:
        scores *= _cluster_preferences(batch, queries, scores) ** weights.cluster_weight
    return scores


def first_page_scores(batch: QueryBatch, pool: Best, weights: Weights) -> np.ndarray:
    """The steps of `hybrid_scores` for a pool of each query's passages, at a cost that no index's size raises."""
    snapshot, queries = batch.snapshot, range(len(batch))
    passages, scores = _as_table(pool, len(batch), POOL)
    is_filled, places = scale_to_one(scores) > 0, snapshot.rows_of("places", passages)
    # Where a few passages stand far above the rest, the query is for one of those and not for a subject.
    broad = np.where(batch.is_unspaced, _BROAD_UNSPACED, _BROAD).astype(np.float32)
    breadth = (scores[:, PAGE - 1] / broad).clip(max=1)[:, None] ** _BREADTH_POWER

    def add(others: np.ndarray, weight: float) -> None:
        others *= is_filled
        np.add(scores, others * (weight * breadth / _highest(others)), out=scores)

    def add_topics(latent: np.ndarray) -> None:
        add(((places @ unit_rows(latent)[..., None])[..., 0] - UNRELATED).clip(min=0), weights.topic_weight)

    if weights.topic_weight:
        add_topics(_latent_queries(batch, queries, weights.rarity))
        scale_to_one(scores)
    count = min(weights.feedback_documents, POOL)
    best, shares = _as_table(best_of(scores, count), len(batch), count)
    best, shares = np.take_along_axis(passages, best, 1), _says(shares, batch, queries)
    if weights.topic_weight:
        add_topics((shares[:, None] @ snapshot.rows_of("places", best))[:, 0])
    if weights.feedback:
        rows, terms, sums = _feedback_terms(snapshot, best, shares, weights.feedback_terms)
        table = TermTable(snapshot, rows, terms, sums, len(batch))
        found = table(np.arange(len(batch))[:, None, None], snapshot.rows_of("key_terms", passages))
        add(
            np.einsum("qpk,qpk->qp", found, snapshot.rows_of("key_weights", passages), dtype=np.float32),
            weights.feedback,
        )
    return scores[pool.rows, pool.ranks]


def _says(scores: np.ndarray, batch: QueryBatch, queries: range) -> np.ndarray:
    """The share of each of the best passages in feedback."""
    shares = scores**SHARPNESS
    shares[[batch.queries[query].has_only_stop_words for query in queries]] = 0  # their documents share no subject
    return shares / shares.sum(1, keepdims=True).clip(min=_TINY)


def _highest(scores: np.ndarray) -> np.ndarray:
    return scores.max(1, keepdims=True, initial=_TINY)


def scale_to_one(scores: np.ndarray) -> np.ndarray:
    scores *= 1 / _highest(scores)
    return scores


def _as_table(best: Best, height: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    columns, scores = np.zeros((height, count), np.int64), np.zeros((height, count), np.float32)
    columns[best.rows, best.ranks], scores[best.rows, best.ranks] = best.columns, best.scores
    return columns, scores


def _latent_queries(batch: QueryBatch, queries: range, rarity: float) -> np.ndarray:
    tables, entries = batch.snapshot.base.file, slice(batch.bounds[queries.start], batch.bounds[queries.stop])
    directions = tables["topic_directions"].take(tables["topic_rows"].take(batch.terms[entries], mode="clip"), 0)
    weights = batch.shares[entries] * batch.idf[entries] ** np.float32(rarity) * batch.is_known[entries]
    return ((batch.owners[entries] == np.array(queries)[:, None]) * weights) @ directions


def _add_topics(scores: np.ndarray, snapshot: Snapshot, latent: np.ndarray, weight: float, spare: np.ndarray) -> None:
    """With the nearest passage worth `weight`."""
    cosines = snapshot.products("places", unit_rows(latent), spare)
    cosines -= UNRELATED
    np.maximum(cosines, 0, out=cosines)
    cosines *= weight / _highest(cosines)
    scores += cosines


def _feedback_terms(
    snapshot: Snapshot, passages: np.ndarray, shares: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The heaviest in the weighted mean of each query's passages: their rows, their terms and their weights."""
    height = len(passages)
    weights = (snapshot.rows_of("key_weights", passages) * (shares[..., None] / KEY_SCALE)).reshape(height, -1)
    keys = snapshot.rows_of("key_terms", passages).reshape(height, -1).astype(np.int64) << 32 | weights.view(np.int32)
    keys.sort()
    terms = (keys >> 32).reshape(-1)
    opens = np.ones(len(terms), bool)
    np.not_equal(terms[1:], terms[:-1], out=opens[1:])
    opens[:: keys.shape[1]] = True
    sums = np.zeros(len(terms), np.float32)  # each at the first place of its term
    np.add.at(
        sums, np.maximum.accumulate(np.arange(len(terms)) * opens), keys.astype(np.int32).view(np.float32).reshape(-1)
    )
    table = sums.reshape(height, -1)
    floor = np.partition(table, -count)[:, -count, None].clip(min=_TINY) if count < table.shape[1] else _TINY
    cells = np.flatnonzero(table >= floor)
    return cells // table.shape[1], terms[cells], sums[cells]


def _cluster_preferences(batch: QueryBatch, queries: range, scores: np.ndarray) -> np.ndarray:
    import torch

    from hanlex.models.layers.sparse_rows import SparseRows
    from hanlex.models.retrieval.cluster_scores import cluster_preferences
    from hanlex.models.retrieval.searcher import Queries

    def vectors(passages: torch.Tensor) -> SparseRows:
        terms, weights = (
            batch.snapshot.rows_of(name, passages.numpy()).reshape(-1) for name in ("key_terms", "key_weights")
        )
        arrays: list[np.ndarray] = [
            np.arange(len(passages) + 1) * KEY_TERMS,
            terms.astype(np.int64),
            weights.astype(np.float32),
        ]
        rows = SparseRows.of(arrays, passages.device)
        return rows.where(rows.values > 0).unit()

    bounds = np.array(batch.bounds[queries.start : queries.stop + 1])
    entries = slice(bounds[0], bounds[-1])
    with torch.device("cpu") as cpu:
        terms = SparseRows.of([bounds - bounds[0], batch.terms[entries], batch.shares[entries]], cpu)
        terms = terms.where(torch.from_numpy(batch.is_known[entries]))
        return cluster_preferences(
            Queries((), terms, terms.columns), torch.from_numpy(scores), vectors, CLUSTERED, CLUSTER_THRESHOLD
        ).numpy()
