"""Estimating the pronunciation of an unlisted word, as in section 3.5 of Oh and Choi's rule-based transliterator.

A decision tree cuts the word into pronunciation units. A bigram channel model then gives each its phonemes.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.lattice import ArcTable, best_paths
from hanlex.models.layers.paths import Paths
from hanlex.models.layers.tables import TableModule, length_mask, windows
from hanlex.models.layers.tree import DecisionTree
from hanlex.models.learners import Cases, counting_stage
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.transliterate.spelt_dictionary import CONTINUES, LETTERS
from hanlex.text.vocabulary import code_points, lengths_of, pad

_CONTEXT = 5  # letters on each side of a possible boundary
_SOUNDS_A_UNIT = 6
_BIGRAM_SMOOTHING = 0.01
_AGAINST_THE_TREE = -30.0  # for a unit that is not the tree's; it is used only where the tree's was never seen


class Estimator(TableModule):
    entry_sounds: Tensor  # [entries]
    transitions: Tensor  # [sounds, sounds] log P(sound | sound before); row 0 is the start of a word

    def __init__(self) -> None:
        super().__init__()
        self.chunker, self.emissions = DecisionTree(labels=2), ArcTable()  # scored by log P(unit | sound)
        self.register_buffer("entry_sounds", torch.empty(0, dtype=torch.long))
        self.register_buffer("transitions", torch.empty(0))

    def stages(self, name: str, entries: Mapping[str, str], sounds: int) -> Iterator[Stage]:
        def boundary_cases() -> Cases:
            lengths = lengths_of(list(entries))
            codes = torch.from_numpy(pad(code_points("".join(entries.values())), lengths))
            inside = length_mask(torch.from_numpy(lengths) - 1, codes.shape[1] - 1)
            contexts = _contexts(torch.from_numpy(LETTERS.encode(list(entries))))
            return contexts[:, :-1][inside], (codes[:, 1:] != CONTINUES)[inside].long()

        yield counting_stage(f"{name} chunking", self.chunker, boundary_cases)
        units = (unit for entry in entries.items() for unit in _units(*entry))
        yield once(f"{name} phonemes", lambda: self._estimate(Counter(units), sounds))

    def forward(self, words: Sequence[str], beam: int) -> Paths:
        """Labels are sounds, on each unit's first letter."""
        arrays = LETTERS.encode(words), lengths_of(words)
        letters, lengths = (torch.as_tensor(array, device=self.transitions.device) for array in arrays)
        ends = self.chunker(_contexts(letters).flatten(0, 1)).argmax(1).view_as(letters).bool()
        ends |= ~length_mask(lengths - 1, letters.shape[1])
        positions = torch.arange(1, letters.shape[1] + 1, device=letters.device)
        sizes = positions - functional.pad((positions * ends).cummax(1).values[:, :-1], (1, 0))

        arcs = self.emissions(words, _SOUNDS_A_UNIT)
        chosen = ends[..., None] & (arcs.sizes == sizes[..., None])
        arcs = arcs._replace(scores=arcs.scores + _AGAINST_THE_TREE * ~chosen)
        sound_of = functional.pad(self.entry_sounds, (1, 0), value=CONTINUES)

        def step(before: Tensor, tokens: Tensor) -> tuple[Tensor, Tensor]:
            return self.transitions[before, sound_of[tokens]], sound_of[tokens]

        paths = best_paths(arcs, lengths, beam, step, viterbi=True)
        return Paths(sound_of[paths.labels], paths.scores)

    def _estimate(self, seen: Counter[tuple[str, int, int]], sounds: int) -> None:
        """Equations 6 and 7, by relative frequency."""
        bigrams, emitted = np.full((sounds, sounds), _BIGRAM_SMOOTHING), Counter[tuple[str, int]]()
        for (unit, sound, before), count in seen.items():
            bigrams[before, sound] += count
            emitted[unit, sound] += count
        entries = sorted(emitted, key=lambda entry: (entry[0], -emitted[entry], entry[1]))
        totals = bigrams.sum(0)
        self.emissions.fill(
            [unit for unit, _ in entries], [math.log(emitted[entry] / totals[entry[1]]) for entry in entries]
        )
        self.entry_sounds = self.entry_sounds.new_tensor([sound for _, sound in entries])
        self.transitions = self.transitions.new_tensor(np.log(bigrams / bigrams.sum(1, keepdims=True)))


def _contexts(letters: Tensor) -> Tensor:
    """[batch, letter, 10]: the letters round the boundary after each."""
    return windows(letters + 1, _CONTEXT - 1, _CONTEXT)


def unit_spans(codes: Sequence[int]) -> Iterator[tuple[int, int]]:
    return pairwise([*(start for start, code in enumerate(codes) if code != CONTINUES), len(codes)])


def _units(word: str, sounds: str) -> Iterator[tuple[str, int, int]]:
    """Each unit's letters, its sound, and the sound before."""
    codes, before = list(map(ord, sounds)), CONTINUES
    for start, end in unit_spans(codes):
        yield word[start:end], codes[start], before
        before = codes[start]
