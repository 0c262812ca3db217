"""The transliteration network, from tensors to tensors.

It labels each source symbol with what it writes. The encoder reads the symbol together with the phonemes that
a dictionary aligns to it, which is Oh and Choi's correspondence between graphemes and phonemes.
"""

import math
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.encoder import Encoder, SequenceDropout, reverse_within
from hanlex.models.layers.label_decoder import LabelDecoder
from hanlex.models.layers.paths import Paths
from hanlex.models.transduction.pronunciation_lexicon import NO_HINT, REACHES

IGNORED = -1  # a label in the padding
_DIRECT_LOSS_WEIGHT = 0.5
SEARCH_MARGIN = 12.0  # paths this far behind the best are not worth a second score


class Encoded(NamedTuple):
    direct: Tensor  # [batch, position, labels] log probabilities that ignore the other labels
    rightward: Tensor  # [batch, position, decoder size] context for each decoder
    leftward: Tensor
    lengths: Tensor  # [batch]


class Sizes(NamedTuple):
    symbols: int
    sounds: int
    labels: int
    embedding: int
    hidden: int
    layers: int
    decoder: int
    origins: int = 0


class Network(nn.Module):
    def __init__(self, sizes: Sizes, dropout: float, phoneme_dropout: float, label_smoothing: float) -> None:
        super().__init__()
        self.phoneme_dropout, self.label_smoothing = phoneme_dropout, label_smoothing
        self.symbols = nn.Embedding(sizes.symbols, sizes.embedding)
        kinds = [sizes.sounds + 1] * 3 + [REACHES] * 2  # as in `Lexicon.hints`
        kinds += [sizes.origins + 1] if sizes.origins else []  # the word's origin, as one more hint on every letter
        self.hints = nn.ModuleList(nn.Embedding(count, sizes.embedding) for count in kinds)
        for index, table in enumerate([self.symbols, *self.hints]):
            nn.init.normal_(table.get_parameter("weight"), std=0.5 if index < 2 else 0.1)
        self.dropout = SequenceDropout(dropout / 2)
        self.encoder = Encoder(2 * sizes.embedding, sizes.hidden, sizes.layers, dropout)
        self.direct = nn.Linear(self.encoder.output_size, sizes.labels)
        self.contexts = nn.Linear(self.encoder.output_size, 2 * sizes.decoder)
        self.rightward = LabelDecoder(sizes.labels, sizes.decoder, dropout)
        self.leftward = LabelDecoder(sizes.labels, sizes.decoder, dropout)

    def encode(self, symbols: Tensor, hints: Tensor, lengths: Tensor) -> Encoded:
        """`symbols` is [batch, position] and `hints` is [batch, position, 5], or 6 with origins."""
        if self.training:  # so that the network also learns to do without the word's own sounds, or the rest
            dropped = torch.rand(len(hints), 1, 2, device=hints.device) < self.phoneme_dropout
            dropped = functional.pad(dropped[..., [0, 1, 1, 1, 1]], (0, hints.shape[2] - 5))
            hints = hints.masked_fill(dropped, NO_HINT)
        heard = sum(table(hint) for table, hint in zip(self.hints, hints.unbind(2), strict=True))
        encoded = self.encoder(self.dropout(torch.cat([self.symbols(symbols), heard], 2)), lengths)
        rightward, leftward = self.contexts(encoded).chunk(2, dim=2)
        return Encoded(self.direct(encoded).log_softmax(2), rightward, leftward, lengths)

    def forward(self, symbols: Tensor, hints: Tensor, lengths: Tensor, beam: int) -> Paths:
        """The rightward decoder searches, and the two decoders' mean score ranks what it finds."""
        encoded = self.encode(symbols, hints, lengths)
        paths = self.rightward.search(encoded.rightward, encoded.direct, lengths, beam)
        live = paths.scores > paths.scores[:, :1] - SEARCH_MARGIN
        return Paths(paths.labels, self.decoder_scores(encoded, paths.labels, live).mean(2))

    def decoder_scores(self, encoded: Encoded, labels: Tensor, wanted: Tensor) -> Tensor:
        """[batch, beam, 2]: each decoder's log probability of the wanted paths, and -inf for the others."""
        scores = encoded.direct.new_full((*wanted.shape, 2), -math.inf)
        rows, slots = wanted.nonzero(as_tuple=True)
        if not len(rows):
            return scores
        return scores.index_put_((rows, slots), self.path_scores(encoded, rows, labels[rows, slots]))

    def path_scores(self, encoded: Encoded, rows: Tensor, paths: Tensor) -> Tensor:
        """[paths, 2]: each decoder's log probability of each of [paths, position], which labels the word in `rows`."""
        lengths = encoded.lengths
        context, direct = (reverse_within(part, lengths) for part in (encoded.leftward, encoded.direct))
        sums = [
            self.rightward.path_scores(encoded.rightward, encoded.direct, lengths, rows, paths),
            self.leftward.path_scores(context, direct, lengths, rows, reverse_within(paths, lengths[rows])),
        ]
        return torch.stack(sums, 1)

    def loss(self, symbols: Tensor, hints: Tensor, lengths: Tensor, labels: Tensor) -> Tensor:
        """The mean for each symbol."""
        encoded = self.encode(symbols, hints, lengths)
        direct, rightward, leftward = (
            functional.cross_entropy(
                logits.flatten(0, 1), labels.flatten(), ignore_index=IGNORED, label_smoothing=self.label_smoothing
            )
            for logits in (encoded.direct, *self._decode(encoded, labels))
        )
        return _DIRECT_LOSS_WEIGHT * direct + rightward + leftward

    def right_labels(self, symbols: Tensor, hints: Tensor, lengths: Tensor, labels: Tensor) -> tuple[Tensor, Tensor]:
        """How many labels the two decoders get right when they are told the others, and out of how many."""
        guesses = torch.stack(self._decode(self.encode(symbols, hints, lengths), labels)).argmax(3)
        return (guesses == labels).sum(), len(guesses) * lengths.sum()

    def _decode(self, encoded: Encoded, labels: Tensor) -> tuple[Tensor, Tensor]:
        labels = labels.clamp(min=0)
        return (
            self.rightward(encoded.rightward, encoded.direct, labels),
            self.leftward(encoded.leftward, encoded.direct, labels, leftward_from=encoded.lengths),
        )
