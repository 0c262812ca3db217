"""A neural encoder under the same conditional random field as `crf`, for all four span tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.batching import batch_by_size
from hanlex.models.encoding.network_settings import NetworkSettings, TransformerSettings
from hanlex.models.encoding.text_encoder import EncoderBatch, PretrainedEncoder
from hanlex.models.encoding.text_windows import TextWindows
from hanlex.models.labelling.labeller import Corpus, Labeller
from hanlex.models.labelling.template_features import TemplateFeatures, TemplateSettings
from hanlex.models.layers.chain import Packing, pack
from hanlex.models.layers.crf import Crf, Decoded
from hanlex.models.method import require_between
from hanlex.models.stages import Descent, Stage, one_batch
from hanlex.text.sentences import Sentence
from hanlex.text.span_scheme import Scheme, span_f1_counts
from hanlex.text.tokens import Tokens

_PADDED_TOKENS = 4096  # at once, when predicting
_PADDED_PRETRAINED = 1024  # where padding costs far more than a call does
_FEWEST_STEPS = 32  # in an epoch, so that little data still trains


@dataclass
class NeuralSettings(TemplateSettings, NetworkSettings):
    """The input.

    Args:
        feature_dropout: The share of the templates' features that training hides.
    """

    feature_dropout: float

    def __post_init__(self) -> None:
        TemplateSettings.__post_init__(self)
        NetworkSettings.__post_init__(self)
        require_between(self, 0, 0.9, "feature_dropout")


@dataclass
class TransformerCrfSettings(TemplateSettings, TransformerSettings):
    """What is read beside the encoder's vectors.

    Args:
        embedding_size: Of the templates' features.
        feature_dropout: The share of them that training hides.
    """

    embedding_size: int
    feature_dropout: float

    def __post_init__(self) -> None:
        TemplateSettings.__post_init__(self)
        TransformerSettings.__post_init__(self)
        require_between(self, 1, 100_000, "embedding_size")
        require_between(self, 0, 0.9, "feature_dropout")


EitherSettings = NeuralSettings | TransformerCrfSettings


class NeuralBatch(NamedTuple):
    text: EncoderBatch
    features: Tensor  # [tokens, templates]
    packing: Packing


class Network(nn.Module):
    def __init__(self, settings: EitherSettings, scheme: Scheme) -> None:
        super().__init__()
        self.settings = settings
        self.crf = Crf(scheme)
        self.encoder = settings.new_encoder()
        self.gain = settings.gain
        self.crf.scales.fill_(self.gain)

    def forward(self, batch: NeuralBatch) -> Tensor:
        """[packed tokens, states]."""
        features = batch.features
        unknown = self.features.num_embeddings - 1
        if self.training:
            is_dropped = torch.rand_like(features, dtype=torch.float) < self.settings.feature_dropout
            features = features.masked_fill(is_dropped, unknown)
        vectors = self.encoder(batch.text, self.features(features))  # [tokens, size]
        return self.gain * self.output(vectors)[batch.packing.order]

    def get_extra_state(self) -> list[int]:
        return [self.features.num_embeddings - 1, self.output.in_features]

    def set_extra_state(self, state: list[int]) -> None:
        features, size = state
        self.features = nn.EmbeddingBag(features + 1, self.settings.embedding_size, mode="sum")
        self.output = nn.Linear(size, len(self.crf.weights))
        nn.init.normal_(self.features.weight, std=0.03)
        nn.init.normal_(self.output.weight, std=0.03 / self.gain)


class NeuralCrf(Labeller):
    Settings: ClassVar[type] = NeuralSettings
    settings: EitherSettings
    needs_dev = True

    def __init__(self, settings: EitherSettings) -> None:
        super().__init__(settings)
        self.features = TemplateFeatures()

    def build(self) -> None:
        self.network = Network(self.settings, self.scheme)

    def own_stages(self, corpus: Corpus, dev: Sequence[Sentence]) -> Iterator[Stage]:
        settings = self.settings
        features = self.features.learn(settings, corpus, self.tokenizer)
        held_out = self.corpus(dev)
        budget = min(settings.batch_tokens, len(corpus.tokens) // _FEWEST_STEPS)
        batches: list[tuple[NeuralBatch, Tensor]] = []

        def start() -> None:
            self.build()  # again, now that the generator is seeded
            self.network.encoder.learn(corpus.tokens.forms)
            size = self.network.encoder.output_size + settings.embedding_size * bool(settings.pretrained)
            self.network.set_extra_state([len(self.features), size])

        def shuffled() -> list[tuple[NeuralBatch, Tensor]]:
            if not batches:
                for tokens, chosen in _by_length(corpus.tokens, budget):
                    batch = self._batch(tokens, features[chosen])
                    batches.append((batch, self.tensor(corpus.states[chosen])[batch.packing.order]))
            return [batches[index] for index in torch.randperm(len(batches), device="cpu").tolist()]

        def loss(example: tuple[NeuralBatch, Tensor]) -> Tensor:
            batch, states = example
            return self.network.crf.loss(self.network(batch), batch.packing, states) / len(states)

        def dev_score(_: object) -> tuple[Tensor, Tensor]:
            right, total = self.tensor(np.array(span_f1_counts(self.mark(held_out.tokens)[0], held_out.spans)))
            return right, total

        yield Descent(
            name="network",
            start=start,
            module=lambda: self.network,
            batches=shuffled,
            loss=loss,
            dev_batches=one_batch,
            dev_score=dev_score,
            **settings.descent(lambda: self.network.encoder),
        )

    def decode(self, tokens: Tokens, must_open: Tensor) -> Decoded:
        features = self.features(tokens)
        packing = pack(self.tensor(tokens.lengths))
        scores = self.network.crf.weights.new_empty(len(tokens), len(self.scheme))
        for part, chosen in _by_length(tokens, _PADDED_PRETRAINED if self.settings.pretrained else _PADDED_TOKENS):
            batch = self._batch(part, features[chosen])
            scores[packing.places[self.tensor(chosen)[batch.packing.order]]] = self.network(batch).to(scores.dtype)
        return self.network.crf(scores, packing, must_open)

    def _batch(self, tokens: Tokens, features: np.ndarray) -> NeuralBatch:
        encoder, words = self.network.encoder, tokens.forms
        if isinstance(encoder, PretrainedEncoder):
            words = self.tokenizer.written(tokens, contracts=isinstance(encoder.windows, TextWindows))
        text = EncoderBatch(*map(self.tensor, encoder.batch(words, tokens.lengths)))
        return NeuralBatch(text, self.tensor(features), pack(self.tensor(tokens.lengths)))


class TransformerCrf(NeuralCrf):
    Settings = TransformerCrfSettings


def _by_length(tokens: Tokens, budget: int) -> Iterator[tuple[Tokens, np.ndarray]]:
    batches = batch_by_size(tokens.lengths.tolist(), budget, np.flatnonzero(tokens.lengths).tolist())
    return (tokens.take(np.array(rows)) for rows in batches)
