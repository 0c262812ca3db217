"""A linear-chain conditional random field over the features of templates, for all four span tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.labelling.labeller import Corpus, Labeller
from hanlex.models.labelling.span_marker import tempered
from hanlex.models.labelling.template_features import TemplateFeatures, TemplateSettings
from hanlex.models.layers.chain import Packing, pack, steps_and_sequences
from hanlex.models.layers.crf import Crf, Decoded
from hanlex.models.layers.sparse_linear import Bags, SparseLinear, bags_of
from hanlex.models.method import require_between
from hanlex.models.stages import FullBatch, Stage
from hanlex.text.sentences import Sentence
from hanlex.text.span_scheme import TokenSpans
from hanlex.text.tokens import Flags, Tokens

_DAMPING = 50.0


@dataclass
class CrfSettings(TemplateSettings):
    """Training.

    Args:
        dense_from: A feature seen this often has a weight for every state, and a rarer one only for those seen with it.
        variance: Of the Gaussian prior.
        margin: By how much training wants the true state to lead at each token (softmax-margin).
        iterations: Of L-BFGS.
        temperature: What the log odds of a span are divided by, since the margin makes them too sure.
    """

    dense_from: int
    variance: float
    margin: float
    iterations: int
    temperature: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**9, "dense_from", "iterations")
        require_between(self, 1e-6, 1e6, "variance", "temperature")
        require_between(self, 0, 20, "margin")


class CrfBatch(NamedTuple):
    """In packed order."""

    bags: Bags
    packing: Packing
    states: Tensor

    def share(self, rank: int, size: int) -> "CrfBatch | None":
        """One process's sentences. They stay in order of length, so their tokens stay in packed order."""
        _, sentences = steps_and_sequences(self.states.new_tensor(self.packing.sizes))
        in_share = sentences % size == rank
        if not in_share.any():
            return None
        return CrfBatch(self.bags.take(in_share), pack(sentences.bincount()[rank::size]), self.states[in_share])


class LinearCrf(Labeller):
    Settings = CrfSettings
    settings: CrfSettings
    adjustable = (*Labeller.adjustable, "temperature")
    dense: Tensor  # [features + 1, states] the weights made dense, for prediction

    def __init__(self, settings: CrfSettings) -> None:
        super().__init__(settings)
        self.features = TemplateFeatures()
        self.register_buffer("dense", torch.empty(0), persistent=False)
        self.register_load_state_dict_post_hook(lambda module, _: module._fill_dense())

    def build(self) -> None:
        self.linear = SparseLinear(len(self.scheme))
        self.crf = Crf(self.scheme)

    def own_stages(self, corpus: Corpus, dev: Sequence[Sentence]) -> Iterator[Stage]:
        batch = self._batch(corpus)

        def start() -> None:
            self.linear.start(batch.bags, batch.states, self.settings.dense_from, _DAMPING)
            self.crf.precondition(batch.packing, batch.states, _DAMPING)

        yield FullBatch(
            name="crf",
            start=start,
            batches=lambda: [batch],
            parameters=lambda: [self.linear.weights, self.crf.weights],
            loss=lambda batch: self.crf.loss(
                self.linear.scores(batch.bags), batch.packing, batch.states, self.settings.margin
            ),
            penalty=self._penalty,
            iterations=self.settings.iterations,
        )
        self.linear.finish()
        self._fill_dense()

    def decode(self, tokens: Tokens, must_open: Tensor) -> Decoded:
        packing = pack(self.tensor(tokens.lengths))
        features = self.tensor(self.features(tokens, packing.order.cpu().numpy())).contiguous()
        return self.crf(functional.embedding_bag(features, self.dense, mode="sum"), packing, must_open)

    def mark(self, tokens: Tokens, must_open: Flags | None = None, **options: Any) -> tuple[TokenSpans, np.ndarray]:
        spans, probabilities = super().mark(tokens, must_open, **options)
        return spans, tempered(probabilities, self.settings.temperature)

    def _batch(self, corpus: Corpus) -> CrfBatch:
        packing = pack(self.tensor(corpus.tokens.lengths))
        features = self.features.learn(self.settings, corpus, self.tokenizer, packing.order.cpu().numpy())
        bags = bags_of(features, len(self.features), self.device)
        return CrfBatch(bags, packing, self.tensor(corpus.states)[packing.order])

    def _penalty(self) -> Tensor:
        """The Gaussian prior."""
        squares = self.linear.scaled().square().sum() + self.crf.transitions.square().sum()
        return squares / (2 * self.settings.variance)

    def _fill_dense(self) -> None:
        if len(self.linear.cells):  # a checkpoint may be from before this model's stage
            self.dense = self.linear.table(self.linear.scaled().detach())
