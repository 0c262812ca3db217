"""What the trained transliteration methods share: names in, aligned words to learn from, and rankings out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.data.batching import batch_by_size
from hanlex.data.hangul import SyllableState
from hanlex.data.names import NameFormat, Scored
from hanlex.data.pairs import Pair
from hanlex.data.results import Ranking, ranking
from hanlex.data.vocabulary import Vocabulary, polynomial_hashes
from hanlex.data.word_pairs import WordPair, dev_words, growth, learn_format
from hanlex.models.conversion.word_lattices import Unit, WordLattices
from hanlex.models.layers.alignment import UnitAligner
from hanlex.models.layers.unit_search import Paths
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage

_BROKEN_SYLLABLE_COST = 10.0  # such a path is repaired, and wins only if there is no other
_SCORE_DIGITS = 6


@dataclass
class TransliteratorSettings:
    """Alignment and search.

    Args:
        max_source: The most source symbols that together stand for one target symbol.
        max_target: The most target symbols for one source symbol. If null, it follows from the data.
        size_penalty: How strongly the alignment avoids long units.
        alignment_passes: Iterations of EM.
        beam: How many hypotheses the search keeps.
    """

    max_source: int
    max_target: int | None
    size_penalty: float
    alignment_passes: int
    beam: int

    def __post_init__(self) -> None:
        require_between(self, 1, 16, "max_source", "max_target")
        require_between(self, 0, 10, "size_penalty")
        require_between(self, 1, 1000, "alignment_passes", "beam")


class Corpus(NamedTuple):
    train: list[list[Unit]]
    dev: list[list[Unit]]  # the training words again, if no dev word can be read
    dev_words: list[WordPair]  # with those that could not be aligned


class Transliterator(Method):
    """A subclass labels each source symbol with the target symbols that it writes, which may be none."""

    settings: TransliteratorSettings
    search_symbols = 2**12  # source symbols searched at once

    def __init__(self, settings: TransliteratorSettings) -> None:
        super().__init__(settings)
        self.aligner = UnitAligner(settings.size_penalty)
        self.name_format = NameFormat("", None, False, " ", "-", {})
        self._set_labels([])

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        raise NotImplementedError

    def search(self, words: Sequence[str], beam: int) -> Paths:
        raise NotImplementedError

    def stages(self, train: Sequence[Pair], dev: Sequence[Pair]) -> Iterator[Stage]:
        self.name_format, words = learn_format(train, self.settings.max_target)
        held_out = dev_words(dev, self.name_format) if dev and self.needs_dev else []
        max_target = self.settings.max_target or max(2, *map(growth, words))
        lattices = WordLattices(words + held_out, self.settings.max_source, max_target)
        yield lattices.em_stage("alignment", self.aligner, words, self.settings.alignment_passes)

        aligned = lattices.align(self.aligner, words)
        self._set_labels(sorted({unit.target for units in aligned for unit in units}))
        aligned_dev = [units for units in lattices.align(self.aligner, held_out) if units]
        yield from self.model_stages(Corpus(aligned, aligned_dev or aligned, held_out))

    def predict(self, items: Sequence[str], top_k: int) -> list[Ranking]:
        names = [self.name_format.split(item) for item in items]
        words = list({piece.word: None for pieces in names for piece in pieces if piece.word})
        beam = max(self.settings.beam, 2 * top_k)
        readings: dict[str, Scored] = {}
        for batch in self.word_batches(words, beam):
            readings.update(zip(batch, self._rank(self.search(batch, beam), top_k), strict=True))
        joined = (self.name_format.join(pieces, readings, top_k) for pieces in names)
        return [
            ranking(item, ((text, round(score, _SCORE_DIGITS)) for text, score in scored))
            for item, scored in zip(items, joined, strict=True)
        ]

    def word_batches(self, words: Sequence[str], beam: int) -> Iterator[list[str]]:
        budget = self.search_symbols * self.settings.beam // beam
        for rows in batch_by_size([len(word) for word in words], budget):
            yield [words[row] for row in rows]

    def symbols_of(self, labels: Tensor) -> list[str]:
        """The target symbols of each row of [paths, position]."""
        text_of = self.labels.entries.__getitem__
        return ["".join(map(text_of, row)) for row in labels.tolist()]

    def _rank(self, paths: Paths, top_k: int) -> list[Scored]:
        """Paths that write the same symbols add up their probabilities. Writing nothing is no answer."""
        codes, shifts = self.tensor(self._label_hashes)[:, paths.labels]
        steps = self.tensor(self._syllable_steps)
        hashes = states = torch.zeros_like(codes[..., 0])
        for position in range(codes.shape[2]):
            hashes = hashes * shifts[..., position] + codes[..., position]
            states = steps[paths.labels[..., position], states]
        scores = paths.scores - _BROKEN_SYLLABLE_COST * (states > SyllableState.OPEN)
        same = hashes[:, :, None] == hashes[:, None, :]  # [batch, beam, beam]
        probabilities = scores.masked_fill(hashes == 0, -math.inf).softmax(1).nan_to_num(0.0)
        totals = (same * probabilities[:, None, :]).sum(2).masked_fill_(same.tril(-1).any(2), 0.0)
        totals, slots = (part[:, :top_k] for part in totals.clamp(max=1.0).sort(dim=1, descending=True, stable=True))

        rows, columns = (totals > 0).nonzero(as_tuple=True)
        texts = self.name_format.spell(self.symbols_of(paths.labels[rows, slots[rows, columns]]))
        ranked: list[dict[str, float]] = [{} for _ in range(len(totals))]
        for row, text, score in zip(rows.tolist(), texts, totals[rows, columns].tolist(), strict=True):
            ranked[row].setdefault(text, score)  # completing a syllable can make two texts one
        return [list(scores.items()) for scores in ranked]

    def _set_labels(self, targets: Sequence[str]) -> None:
        self.labels = Vocabulary(["", *targets])
        self._label_hashes = np.stack(polynomial_hashes(self.labels.entries))
        self._syllable_steps = np.array(
            [[state.after(text) for state in SyllableState] for text in self.labels.entries]
        )

    def get_extra_state(self) -> dict[str, Any]:
        return {"name_format": asdict(self.name_format), "labels": self.labels.entries}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.name_format = NameFormat(**state["name_format"])
        self._set_labels(state["labels"])
