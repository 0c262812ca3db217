"""Contexts as sparse vectors, which `sense-vectors` and `naive-bayes` share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.data.records.analysed_sentences import CONTEXT_CATEGORIES
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import Hosted
from hanlex.models.word_senses.disambiguator import Disambiguator, WsdSettings
from hanlex.models.word_senses.inventory import Target
from hanlex.text.key_index import KeyIndex, keys_of, paired
from hanlex.text.vocabulary import lengths_of

_REACH = 200  # words on each side


class Contexts(NamedTuple):
    """A column is a context word of one target word, so the examples of different words have nothing in common."""

    counts: SparseRows
    distances: Tensor  # [entries] the mean
    firsts: Tensor  # [contexts] the number of the word's first sense

    def take(self, rows: Tensor) -> "Contexts":
        return Contexts(self.counts.take(rows), self.distances[self.counts.places(rows)[1]], self.firsts[rows])


class ContextMethod(Disambiguator):
    def __init__(self, settings: WsdSettings) -> None:
        super().__init__(settings)
        self.terms = Hosted(KeyIndex())

    def examples(self, targets: Sequence[Target]) -> tuple[Contexts, Tensor]:
        """One for each sense that a target has, and that sense's number."""
        single = [target._replace(senses=(sense,)) for target in targets for sense in target.senses]
        contexts = self.contexts(single, learn=True)
        slots = [self.inventory.slot(target.word, target.senses[0]) for target in single]
        return contexts, contexts.firsts + self.tensor(np.array(slots))

    def contexts(self, targets: Sequence[Target], learn: bool = False) -> Contexts:
        """Of the nouns, verbs and adjectives."""
        places = [
            [
                position
                for position in target.sentence.content_words(CONTEXT_CATEGORIES, target.position, _REACH)
                if position != target.position
            ]
            for target in targets
        ]
        lemmas = keys_of(
            target.sentence.lemmas[position]
            for target, positions in zip(targets, places, strict=True)
            for position in positions
        )
        keys = paired(lemmas, keys_of(target.word for target in targets).repeat(lengths_of(places)))
        if learn:
            self.terms.value = KeyIndex(np.unique(keys))
        gaps = np.array(
            [
                abs(position - target.position)
                for target, positions in zip(targets, places, strict=True)
                for position in positions
            ],
            np.float32,
        )
        width = len(self.terms.value)
        ids = self.tensor(self.terms.value.find(keys))
        rows = SparseRows(starts_of(self.tensor(lengths_of(places))), ids, self.tensor(gaps)).where(ids < width)
        counts = rows.binary().merged(width + 1)
        firsts = [self.inventory.firsts[self.inventory.numbers[target.word]] for target in targets]
        return Contexts(counts, rows.merged(width + 1).values / counts.values, self.tensor(np.array(firsts)))


def sense_columns(by_sense: Tensor, firsts: Tensor, width: int) -> Tensor:
    """[contexts, width] from [contexts, all senses]."""
    return by_sense.gather(
        1, (firsts[:, None] + torch.arange(width, device=firsts.device)).clamp(max=by_sense.shape[1] - 1)
    )


def sums_by_sense(rows: SparseRows, senses: Tensor, shape: tuple[int, int]) -> SparseRows:
    return SparseRows.from_entries(rows.each(senses), rows.columns, rows.values, shape[0]).merged(shape[1] + 1)
