"""Naive Bayes over context words, which Oh and Choi compare their sense vectors with."""

from collections.abc import Iterator, Sequence
from typing import Any

import torch
from torch import Tensor

from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.tables import TableModule
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.wsd.context_vectors import ContextMethod, sense_columns, sums_by_sense
from hanlex.models.word_senses.disambiguator import WsdSettings
from hanlex.models.word_senses.inventory import Target


class NaiveBayes(ContextMethod, TableModule):
    """Multinomial, with one added to every count."""

    log_totals: Tensor  # [senses] the denominators

    def __init__(self, settings: WsdSettings) -> None:
        super().__init__(settings)
        self.evidence = InvertedIndex()
        self.register_buffer("log_totals", torch.empty(0))

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        targets = self.learn_inventory(train)

        def count() -> None:
            contexts, senses = self.examples(targets)
            rows = contexts.counts
            shape = (self.inventory.firsts[-1], len(self.terms.value))
            counts = sums_by_sense(rows, senses, shape)
            self.evidence.hold(counts.with_values(counts.values.log1p()), shape[1])
            owners = senses.new_zeros(shape[1]).index_put_((rows.columns,), rows.each(contexts.firsts))
            first_of_sense = senses.new_zeros(shape[0]).index_put_((senses,), contexts.firsts)
            self.log_totals = (
                counts.sums(counts.values) + owners.bincount(minlength=shape[0])[first_of_sense] + 1
            ).log()

        yield once("counts", count)

    def trained_scores(self, targets: Sequence[Target]) -> Tensor:
        counts, _, firsts = self.contexts(targets)
        priors = self.log_priors([target.word for target in targets])
        likelihoods = self.evidence(counts) - counts.sums(counts.values)[:, None] * self.log_totals
        return priors + sense_columns(likelihoods, firsts, priors.shape[1])
