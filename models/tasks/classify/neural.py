"""The shared text encoder, pooled over a document's first tokens."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any, ClassVar

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.core.batching import batch_by_size
from hanlex.models.encoding.network_settings import NetworkSettings, TransformerSettings
from hanlex.models.encoding.text_encoder import EncoderBatch
from hanlex.models.method import require_between
from hanlex.models.stages import Descent, Stage
from hanlex.models.tasks.classify.classifier import Classifier, ClassifierSettings, Examples
from hanlex.text.index_terms import first_tokens
from hanlex.text.vocabulary import lengths_of

Batch = tuple[EncoderBatch, Tensor]  # with [documents] their lengths in tokens

_PADDED_TOKENS = 4096  # at once, when predicting
_FEWEST_STEPS = 32  # in an epoch, so that little data still trains


@dataclass
class NeuralSettings(ClassifierSettings, NetworkSettings):
    """The input.

    Args:
        max_tokens: How much of a document is read. Each Han character is a token; for the own encoder, each syllable.
    """

    max_tokens: int

    def __post_init__(self) -> None:
        ClassifierSettings.__post_init__(self)
        NetworkSettings.__post_init__(self)
        require_between(self, 1, 10**6, "max_tokens")


class Network(nn.Module):
    def __init__(self, settings: NetworkSettings | TransformerSettings) -> None:
        super().__init__()
        self.encoder = settings.new_encoder()
        self.gain = settings.gain

    def forward(self, text: EncoderBatch, lengths: Tensor) -> Tensor:
        """[documents, labels], from the mean and the maximum of the tokens' vectors."""
        vectors = self.encoder(text)
        owners = torch.repeat_interleave(lengths)
        zeros = vectors.new_zeros(len(lengths), vectors.shape[1])
        highest = zeros.scatter_reduce(0, owners[:, None].expand_as(vectors), vectors, "amax", include_self=False)
        mean = zeros.index_add(0, owners, vectors) / lengths[:, None]
        return self.gain * self.output(torch.cat([mean, highest], 1))

    def get_extra_state(self) -> list[int]:
        """Empty until its stage starts."""
        return [self.output.in_features, self.output.out_features] if hasattr(self, "output") else []

    def set_extra_state(self, state: list[int]) -> None:
        if not state:
            return
        input_size, labels = state
        self.output = nn.Linear(input_size, labels)
        nn.init.normal_(self.output.weight, std=0.03 / self.gain)
        nn.init.zeros_(self.output.bias)


class Neural(Classifier):
    Settings: ClassVar[type] = NeuralSettings
    settings: Any  # those above, or a subclass's own with the same fields
    needs_dev = True
    takes_several_labels = True
    adjustable = ("label_threshold",)

    def __init__(self, settings: Any) -> None:
        super().__init__(settings)
        self.network = Network(settings)

    def read(self, texts: Sequence[str]) -> list[list[str]]:
        return [first_tokens(text, self.settings.max_tokens, bool(self.settings.pretrained)) for text in texts]

    def own_stages(self, train: Examples, dev: Examples, name: str) -> Iterator[Stage]:
        settings = self.settings
        dev = dev if dev.labels else train
        budget = min(settings.batch_tokens, sum(map(len, train.documents)) // _FEWEST_STEPS)

        def start() -> None:
            self.network = Network(settings)  # again, now that the generator is seeded
            self.network.encoder.learn(list(chain.from_iterable(train.documents)))
            self.network.set_extra_state([2 * self.network.encoder.output_size, len(self.labels)])
            if settings.multi_label:  # most labels are rare, and the first steps would go to learning only that
                shares = (self.label_tensor(train).sum(0) + 1) / (len(train.labels) + 2)
                self.network.output.bias.data.copy_(shares.logit() / self.network.gain)

        def labelled(examples: Examples, size: int) -> list[tuple[Batch, Tensor]]:
            labels = self.label_tensor(examples)
            return [(batch, labels[rows]) for rows, batch in self._batches(examples.documents, size)]

        batches = cache(lambda: labelled(train, budget))

        def dev_score(example: tuple[Batch, Tensor]) -> tuple[Tensor, Tensor]:
            batch, labels = example
            scores = self.network(*batch)
            if settings.multi_label:  # before any threshold is chosen: the probability that it gives to the truth
                return (-_label_losses(scores, labels).mean(1)).exp().sum(), labels.new_tensor(len(labels))
            return (scores.argmax(1) == labels).sum(), labels.new_tensor(len(labels))

        def loss(example: tuple[Batch, Tensor]) -> Tensor:
            scores, labels = self.network(*example[0]), example[1]
            if settings.multi_label:
                return _label_losses(scores, labels).sum(1).mean()
            return functional.cross_entropy(scores, labels, label_smoothing=0.05)

        yield Descent(
            name=f"{name}network",
            start=start,
            module=lambda: self.network,
            batches=lambda: [batches()[number] for number in torch.randperm(len(batches()), device="cpu").tolist()],
            loss=loss,
            dev_batches=cache(lambda: labelled(dev, _PADDED_TOKENS)),
            dev_score=dev_score,
            **settings.descent(lambda: self.network.encoder),
        )

    def scores(self, documents: Sequence[list[str]]) -> Tensor:
        scores = self.calibration.scale.new_empty(len(documents), len(self.labels))
        for rows, batch in self._batches(documents, _PADDED_TOKENS):
            scores[rows] = self.network(*batch).to(scores.dtype)
        return scores

    def _batches(self, documents: Sequence[list[str]], budget: int) -> Iterator[tuple[list[int], Batch]]:
        # A file sorted by class must not give batches of one class.
        order = np.random.default_rng(0).permutation(len(documents)).tolist()
        for rows in batch_by_size(self.network.encoder.sizes(documents), budget, order):
            lengths = lengths_of([documents[row] for row in rows])
            arrays = self.network.encoder.batch([token for row in rows for token in documents[row]], lengths)
            yield rows, (EncoderBatch(*map(self.tensor, arrays)), self.tensor(lengths))


def _label_losses(scores: Tensor, members: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(scores.float(), members, reduction="none")
