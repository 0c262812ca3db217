"""Pairs of strings as batches for the aligner, and its answers as units of text."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import torch

from hanlex.core.batching import batch_by_size
from hanlex.models.layers.alignment import ChunkLattice, Shape, UnitAligner
from hanlex.models.stages import Counting
from hanlex.text.vocabulary import UNKNOWN, Vocabulary, lengths_of

_BATCH_CELLS = 2**16  # source positions times target positions


class Unit(NamedTuple):
    source: str
    target: str


shared_unit = lru_cache(maxsize=2**16)(Unit)  # a few thousand distinct units stand for millions


def cut_into_units(source: str, target: str, ending: Sequence[int], shapes: Sequence[Shape]) -> list[Unit]:
    """`ending` has the shape of the unit that ends at each source position, or a negative number."""
    units, written = [], 0
    for end, shape in enumerate(ending, 1):
        if shape >= 0:
            reads, writes = shapes[shape]
            units.append(shared_unit(source[end - reads : end], target[written : written + writes]))
            written += writes
    return units


def source_of(units: Sequence[Unit]) -> str:
    return "".join(unit.source for unit in units)


def letter_targets(units: Sequence[Unit]) -> list[str]:
    """A unit's target goes on its first symbol, where it stays however the symbols after it were grouped."""
    return [text for unit in units for text in (unit.target, *[""] * (len(unit.source) - 1))]


def unit_shapes(max_source: int, max_target: int) -> list[Shape]:
    """One source symbol with up to `max_target` target symbols, or up to `max_source` with one."""
    return [(1, size) for size in range(max_target + 1)] + [(size, 1) for size in range(2, max_source + 1)]


class WordLattices:
    """Numbers the chunks of some pairs. The empty target chunk has the number after the last of `targets`."""

    def __init__(self, pairs: Sequence[tuple[str, str]], shapes: Sequence[Shape]) -> None:
        self._shapes = shapes
        self._max_source, self._max_target = map(max, zip(*shapes, strict=True))
        self.sources = _substrings((source for source, _ in pairs), self._max_source)
        self.targets = _substrings((target for _, target in pairs), self._max_target)

    def em_stage(self, name: str, aligner: UnitAligner, pairs: Sequence[tuple[str, str]], passes: int) -> Counting:
        batches: Callable[[], list[ChunkLattice]] = cache(
            lambda: [self._lattice(pairs, rows, torch.device("cpu")) for rows in _batch_rows(pairs)]
        )
        return Counting(
            name=name,
            batches=batches,
            start=lambda: aligner.start(batches()),
            count=aligner.count,
            accumulate=aligner.accumulate,
            update=aligner.update,
            passes=passes,
        )

    def align(self, aligner: UnitAligner, pairs: Sequence[tuple[str, str]]) -> list[list[Unit]]:
        """Each pair's units; none for a pair that no units of these shapes can cover."""
        aligned: list[list[Unit]] = [[] for _ in pairs]
        for rows in _batch_rows(pairs):
            endings = aligner(self._lattice(pairs, rows, aligner.keys.device)).tolist()
            for row, ending in zip(rows, endings, strict=True):
                aligned[row] = cut_into_units(*pairs[row], ending, self._shapes)
        return aligned

    def _lattice(self, pairs: Sequence[tuple[str, str]], rows: list[int], device: torch.device) -> ChunkLattice:
        sources, targets = zip(*(pairs[row] for row in rows), strict=True)
        target_chunks = self.targets.encode_substrings(targets, self._max_target)
        target_chunks = np.pad(target_chunks, ((0, 0), (1, 0), (1, 0)), constant_values=UNKNOWN)
        target_chunks[:, :, 0] = len(self.targets)  # the empty chunk
        source_chunks = self.sources.encode_substrings(sources, self._max_source)
        arrays = source_chunks, target_chunks, lengths_of(sources), lengths_of(targets)
        source, target, source_lengths, target_lengths = (torch.as_tensor(array, device=device) for array in arrays)
        return ChunkLattice(source, target, source_lengths, target_lengths, self._shapes)


def _substrings(words: Iterable[str], longest: int) -> Vocabulary:
    sizes = range(1, longest + 1)
    return Vocabulary(word[start : start + size] for word in words for size in sizes for start in range(len(word)))


def _batch_rows(pairs: Sequence[tuple[str, str]]) -> list[list[int]]:
    return batch_by_size([len(source) * (len(target) + 1) for source, target in pairs], _BATCH_CELLS)
