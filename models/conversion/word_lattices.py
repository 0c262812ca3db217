"""Pairs of strings as batches for the aligner, and its answers as units of text."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import torch

from hanlex.data.batching import batch_by_size
from hanlex.data.vocabulary import UNKNOWN, Vocabulary, lengths_of
from hanlex.models.layers.alignment import ChunkLattice, Shape, UnitAligner
from hanlex.models.stages import Counting

_BATCH_CELLS = 2**16  # source positions times target positions


class Unit(NamedTuple):
    source: str
    target: str


class WordLattices:
    """A unit is one source symbol with up to `max_target` target symbols, or up to `max_source` with one."""

    def __init__(self, pairs: Sequence[tuple[str, str]], max_source: int, max_target: int) -> None:
        self._max_source, self._max_target = max_source, max_target
        self._sources = _substrings((source for source, _ in pairs), max_source)
        self._targets = _substrings((target for _, target in pairs), max_target)
        self._shapes: list[Shape] = [(1, size) for size in range(max_target + 1)]
        self._shapes += [(size, 1) for size in range(2, max_source + 1)]

    def em_stage(self, name: str, aligner: UnitAligner, pairs: Sequence[tuple[str, str]], passes: int) -> Counting:
        batches: Callable[[], list[ChunkLattice]] = cache(
            lambda: [self._lattice(pairs, rows, torch.device("cpu")) for rows in _batch_rows(pairs)]
        )
        return Counting(
            name=name,
            batches=batches,
            start=lambda: aligner.start(batches()),
            accumulate=aligner.accumulate,
            update=aligner.update,
            passes=passes,
        )

    def align(self, aligner: UnitAligner, pairs: Sequence[tuple[str, str]]) -> list[list[Unit]]:
        """Each pair's units; none for a pair that no units of these shapes can cover."""
        aligned: list[list[Unit]] = [[] for _ in pairs]
        unit = cache(Unit)  # a few thousand distinct units stand for millions
        for rows in _batch_rows(pairs):
            for row, ending in zip(
                rows, aligner(self._lattice(pairs, rows, aligner.keys.device)).tolist(), strict=True
            ):
                (source, target), written = pairs[row], 0
                for end, shape in enumerate(ending, 1):
                    if shape >= 0:
                        reads, writes = self._shapes[shape]
                        aligned[row].append(unit(source[end - reads : end], target[written : written + writes]))
                        written += writes
        return aligned

    def _lattice(self, pairs: Sequence[tuple[str, str]], rows: list[int], device: torch.device) -> ChunkLattice:
        sources, targets = zip(*(pairs[row] for row in rows), strict=True)
        target_chunks = self._targets.encode_substrings(targets, self._max_target)
        target_chunks = np.pad(target_chunks, ((0, 0), (1, 0), (1, 0)), constant_values=UNKNOWN)
        target_chunks[:, :, 0] = len(self._targets)  # the empty chunk
        source_chunks = self._sources.encode_substrings(sources, self._max_source)
        arrays = source_chunks, target_chunks, lengths_of(sources), lengths_of(targets)
        source, target, source_lengths, target_lengths = (torch.as_tensor(array, device=device) for array in arrays)
        return ChunkLattice(source, target, source_lengths, target_lengths, self._shapes)


def _substrings(words: Iterable[str], longest: int) -> Vocabulary:
    sizes = range(1, longest + 1)
    return Vocabulary(word[start : start + size] for word in words for size in sizes for start in range(len(word)))


def _batch_rows(pairs: Sequence[tuple[str, str]]) -> list[list[int]]:
    return batch_by_size([len(source) * (len(target) + 1) for source, target in pairs], _BATCH_CELLS)
