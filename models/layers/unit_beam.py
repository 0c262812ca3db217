"""Beam search for the likeliest ways to cover sources with the units of an n-gram model.

It is in NumPy, so that a model and its bundle run the same code and break ties alike. `unit_search` makes its tables.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hanlex.models.layers.path_arrays import BLANK, PathArrays
from hanlex.text.key_index import MIXER, Integers, KeyIndex

_SCORE_BITS = 32


class _Hypotheses(NamedTuple):
    """Those of all the sources that cover as many symbols, by source and then best first."""

    sources: Integers
    scores: np.ndarray
    nodes: np.ndarray  # the n-gram of the last unit
    parents: Integers  # numbered through the whole search
    slots: Integers  # the rank within its source


@dataclass(frozen=True)
class UnitBeam:
    """A row has the likeliest units for one history and source chunk, with back-off folded in."""

    row_keys: Integers  # [rows] history node * chunks + source chunk
    row_scores: np.ndarray  # [rows, branching] log probabilities, falling
    row_nodes: np.ndarray  # [rows, branching] the n-gram that gave each
    node_labels: np.ndarray  # [nodes]
    node_states: np.ndarray  # [nodes] the history that follows
    suffixes: np.ndarray  # [nodes]
    log_backoffs: np.ndarray  # [nodes]
    closings: np.ndarray  # [nodes] the log probability that the sequence ends after it
    chunk_count: Integers  # [1]
    first_node: Integers  # [1] the n-gram that opens a sequence

    def __call__(
        self, chunks: Integers, lengths: Integers, beam: int, margin: float, guide: np.ndarray | None = None
    ) -> PathArrays:
        """`chunks[b, i, s]` is the source chunk of size s + 1 that ends at position i, or negative.

        Hypotheses more than `margin` behind the best are dropped. `guide`, [batch, position, labels], holds log
        scores for each position's label, which are added to the model's.
        """
        batch, longest, sizes = chunks.shape
        zeros = np.zeros(batch, np.int64)
        covering = [_Hypotheses(np.arange(batch), zeros.astype(np.float32), zeros + self.first_node, zeros, zeros)]
        firsts = [0, batch]  # the number of each position's first hypothesis
        guide = None if guide is None else np.ascontiguousarray(guide)
        for end in range(1, longest + 1):
            extensions = []
            for start in reversed(range(max(end - sizes, 0), end)):
                before = covering[start]
                chunk = chunks[:, end - 1, end - 1 - start].take(before.sources)
                live = np.flatnonzero(chunk >= 0)
                taken = (part.take(live) for part in (before.sources, before.scores, before.nodes, chunk))
                extensions.append((*taken, live + firsts[start], np.full(len(live), start)))
            sources, scores, nodes, chunk, parents, starts = map(np.concatenate, zip(*extensions, strict=True))
            rows, log_backoff = self._rows(self.node_states.take(nodes), chunk)
            extended = self.row_scores.take(rows, 0)  # [extensions, branching]
            extended += (log_backoff + scores)[:, None]
            if guide is not None:
                extended += self._guidance(guide, sources, starts, end, rows)
            extension, branch, best, slots = _best_candidates(extended, sources, batch, beam, margin)
            nodes = self.row_nodes.take(rows.take(extension) * extended.shape[1] + branch)
            covering.append(_Hypotheses(sources.take(extension), best, nodes, parents.take(extension), slots))
            firsts.append(firsts[-1] + len(best))
        return self._complete_paths(covering, lengths, beam)

    def _rows(self, states: np.ndarray, chunks: Integers) -> tuple[Integers, np.ndarray]:
        """The row of the longest suffix of each history that has one for the chunk, and the log back-off weight."""
        rows = self._index.find((states * self.chunk_count + chunks) * MIXER)
        log_backoff = np.zeros(len(rows), np.float32)
        missed = np.flatnonzero((rows == len(self.row_keys)) & (states > 0))
        if len(missed):
            longer = states.take(missed)
            rows[missed], further = self._rows(self.suffixes.take(longer), chunks.take(missed))
            log_backoff[missed] = self.log_backoffs.take(longer) + further
        return rows, log_backoff

    def _guidance(self, guide: np.ndarray, sources: Integers, starts: Integers, end: int, rows: Integers) -> np.ndarray:
        """[extensions, branching]: a unit's label at its first position, and blanks at its others."""
        batch, longest, label_count = guide.shape
        blanks = np.zeros((batch, end), np.float32)  # [batch, size - 1]
        blanks[:, 1:] = guide[:, end - 1 : 0 : -1, BLANK].cumsum(1)
        labels = self.node_labels.take(self.row_nodes.take(rows, 0))
        scores = guide.take(((sources * longest + starts) * label_count)[:, None] + labels)
        return scores + blanks.take(sources * end + (end - 1 - starts))[:, None]

    def _complete_paths(self, covering: list[_Hypotheses], lengths: Integers, beam: int) -> PathArrays:
        batch, longest = len(lengths), len(covering) - 1
        every = _Hypotheses(*map(np.concatenate, zip(*covering, strict=True)))
        ends = np.repeat(np.arange(longest + 1), [len(hypotheses.sources) for hypotheses in covering])
        current = np.flatnonzero(ends == lengths.take(every.sources))
        paths = every.sources.take(current) * beam + every.slots.take(current)
        scores = np.full((batch, beam), -np.inf, np.float32)
        scores.reshape(-1)[paths] = every.scores.take(current) + self.closings.take(every.nodes.take(current))
        labels = np.full((batch, beam, longest), BLANK)
        while len(unfinished := np.flatnonzero(current >= batch)):
            paths, current = paths.take(unfinished), current.take(unfinished)
            label = self.node_labels.take(every.nodes.take(current))
            current = every.parents.take(current)
            labels.reshape(-1)[paths * longest + ends.take(current)] = label
        return PathArrays(labels, scores)

    @cached_property
    def _index(self) -> KeyIndex:
        return KeyIndex(self.row_keys * MIXER)


def _best_candidates(
    extended: np.ndarray, sources: Integers, batch: int, beam: int, margin: float
) -> tuple[Integers, Integers, np.ndarray, Integers]:
    """Each source's best among [extensions, branching]: their two indices, their scores and their ranks."""
    # The first branches give a floor under each source's best, which spares the sort most of the candidates.
    floors = np.full(batch, -np.inf, np.float32)
    np.maximum.at(floors, sources, extended[:, 0])
    floors = np.maximum(floors - np.float32(margin), np.finfo(np.float32).min)
    candidates = np.flatnonzero(extended >= floors.take(sources)[:, None])
    owners, scores = sources.take(candidates // extended.shape[1]), extended.take(candidates)
    order = _by_source_and_score(owners, scores, batch)
    counts = np.bincount(owners, minlength=batch)
    kept = np.minimum(counts, beam)
    slots = np.arange(kept.sum()) - np.repeat(kept.cumsum() - kept, kept)
    leaders = np.repeat(counts.cumsum() - counts, kept)
    picked = order.take(leaders + slots)
    close = np.flatnonzero(scores.take(picked) >= scores.take(order.take(leaders)) - np.float32(margin))
    picked = picked.take(close)
    candidates = candidates.take(picked)
    extension = candidates // extended.shape[1]
    return extension, candidates - extension * extended.shape[1], scores.take(picked), slots.take(close)


def _by_source_and_score(sources: Integers, scores: np.ndarray, batch: int) -> Integers:
    """The order with the best first and ties as they come. Sorting plain integers is many times the faster way."""
    index_bits = len(scores).bit_length()
    if (batch - 1).bit_length() + _SCORE_BITS + index_bits > 63:
        return np.lexsort((-scores, sources))
    bits = (0 - scores).view(np.int32)
    bits ^= (bits >> 31) & 0x7FFFFFFF  # now it rises as the float does
    keys = sources << _SCORE_BITS
    keys += bits
    keys <<= index_bits
    keys |= np.arange(len(scores))
    keys.sort()
    keys &= 2**index_bits - 1
    return keys
