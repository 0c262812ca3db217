"""What `hybrid` keeps of each passage: its place among latent topics, and its heaviest terms for feedback."""

import math
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

import numpy as np

from hanlex.models.indexing.array_file import ArrayWriter, Spill
from hanlex.models.indexing.segment_builder import Rows, SegmentBuilder
from hanlex.models.indexing.snapshot import Snapshot, damping_of, idf_of

KEY_TERMS = 64
KEY_SCALE = 2**16 - 1  # a weight of 1, in the integers that hold them

_SAMPLE_ENTRIES = 3_000_000  # from which the topics are learnt
_TOPIC_TERMS = 2**17
_PASSAGES_A_TOPIC = 10  # at least
_FEWEST_TOPICS = 10  # with fewer, unrelated documents share one

Vectors = Callable[[], Iterator[tuple[np.ndarray, np.ndarray]]]  # each passage's terms, and their weights of length 1


def write_topic_tables(
    writer: ArrayWriter, builder: SegmentBuilder, k1: float, b: float, topics: int, current: Snapshot | None
) -> None:
    """Passages that join a `current` index are placed among its topics."""
    frequencies, passages, mean = (
        builder.frequencies.copy(),
        builder.passages,
        float(builder.lengths.sum()) / max(builder.passages, 1),
    )
    if current and current.passages:
        own = np.flatnonzero(frequencies)
        frequencies[own] += current.frequencies(own)
        passages, mean = passages + current.width, current.mean_length
    idf = idf_of(frequencies, passages).astype(np.float32)
    idf[list(builder.stop_terms)] = 0

    def vectors() -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for rows in builder.rows():
            yield from _unit_vectors(rows, idf, damping_of(rows.lengths, mean, k1, b))

    if current:
        topic_rows, directions = current.base.file["topic_rows"], current.base.file["topic_directions"]
    else:
        topic_rows, directions = _find_topics(vectors, builder, topics)
        writer.add("topic_rows", topic_rows)
        writer.add("topic_directions", directions)
    tables = {
        "places": Spill(np.float32, directions.shape[1:]),
        "key_terms": Spill(np.int32, (KEY_TERMS,)),
        "key_weights": Spill(np.uint16, (KEY_TERMS,)),
    }
    remaining = vectors()
    while part := list(islice(remaining, 1024)):
        places, key_terms, key_weights = (np.zeros((len(part), *table.row), table.kind) for table in tables.values())
        for row, (terms, weights) in enumerate(part):
            places[row] = weights @ directions.take(topic_rows.take(terms, mode="clip"), 0)
            if len(terms) > KEY_TERMS:
                heaviest = weights.argpartition(-KEY_TERMS)[-KEY_TERMS:]
                terms, weights = terms[heaviest], weights[heaviest]
            key_terms[row, : len(terms)], key_weights[row, : len(terms)] = terms, weights.clip(max=1) * KEY_SCALE
        for table, values in zip(tables.values(), (unit_rows(places), key_terms, key_weights), strict=True):
            table.write(values)
    for name, table in tables.items():
        writer.add_parts(name, table.parts(), table.kind, table.row)


def unit_rows(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(min=1e-12)


def _unit_vectors(rows: Rows, idf: np.ndarray, damping: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    owners, counts = np.arange(len(damping)).repeat(np.diff(rows.bounds)), rows.counts.astype(np.float32)
    weights = idf[rows.terms] * counts / (counts + damping[owners])
    weights /= np.sqrt(np.bincount(owners, weights**2, len(damping))).clip(min=1e-12).astype(np.float32)[owners]
    kept = weights > 0
    terms, weights = rows.terms[kept], weights[kept]
    for start, end in pairwise(np.concatenate([[0], kept.cumsum()])[rows.bounds].tolist()):
        yield terms[start:end], weights[start:end]


def _find_topics(vectors: Vectors, builder: SegmentBuilder, topics: int) -> tuple[np.ndarray, np.ndarray]:
    """Latent semantic analysis. Gives each term's row, and [rows, topics]. Row 0 is for the terms that have none."""
    rank = min(topics, builder.passages // _PASSAGES_A_TOPIC)
    topic_rows = np.zeros(len(builder.frequencies) + 1, np.int32)
    if rank < min(topics, _FEWEST_TOPICS):
        return topic_rows, np.zeros((1, 1), np.float32)
    import torch

    from hanlex.models.layers.lsa import latent_rows
    from hanlex.models.layers.sparse_rows import SparseRows

    step = math.ceil(builder.frequencies.sum() / _SAMPLE_ENTRIES)
    terms, weights = zip(
        *((own.copy(), values.copy()) for own, values in islice(vectors(), 0, None, step)), strict=True
    )
    bounds, columns = np.cumsum([0, *map(len, terms)]), np.concatenate(terms)
    counts = np.bincount(columns)
    kept = np.argsort(-counts, kind="stable")[: min(_TOPIC_TERMS, np.count_nonzero(counts))]
    topic_rows[kept] = np.arange(1, len(kept) + 1)
    columns = topic_rows[columns].astype(np.int64)
    with torch.device("cpu"):
        matrix = SparseRows.of([bounds, columns, np.concatenate(weights) * (columns > 0)], torch.device("cpu"))
        left, strengths = latent_rows(matrix, len(kept) + 1, min(rank, len(terms)))
        right = matrix.transposed(len(kept) + 1).times(left * torch.where(strengths > 1e-2, 1 / strengths, 0.0))
    return topic_rows, right.numpy()
