"""One encoder under a tagger, a lemmatiser and a biaffine parser."""

from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.encoding.text_encoder import EncoderBatch, PretrainedEncoder
from hanlex.models.layers.arborescence import best_trees
from hanlex.models.layers.biaffine import Biaffine
from hanlex.models.layers.encoder import SequenceDropout
from hanlex.models.layers.tables import length_mask
from hanlex.models.tasks.analyze.settings import EitherSettings
from hanlex.text.vocabulary import UNKNOWN

LEMMA_CHOICES = 8


class WordBatch(NamedTuple):
    text: EncoderBatch  # of the words; for a pretrained encoder, of the characters
    features: Tensor  # [words, templates]
    lengths: Tensor  # [sentences]
    firsts: Tensor  # [words] for a pretrained encoder, each one's first character and its last
    lasts: Tensor


class Example(NamedTuple):
    batch: WordBatch
    labels: Tensor  # [words, columns]
    heads: Tensor  # [words]


class Parsed(NamedTuple):
    """Each has a row for every word."""

    tags: Tensor  # UPOS, XPOS and features
    lemmas: Tensor  # the likeliest edits
    heads: Tensor
    relations: Tensor
    scores: Tensor


class Network(nn.Module):
    def __init__(self, settings: EitherSettings) -> None:
        super().__init__()
        self.settings = settings
        self.encoder = settings.new_encoder()
        self.dropout = SequenceDropout(settings.output_dropout)
        self._sizes: list[Any] = []

    @property
    def reads_characters(self) -> bool:
        return isinstance(self.encoder, PretrainedEncoder)

    @property
    def tag_classes(self) -> list[int]:
        """How many there are of UPOS, XPOS, features and lemma edits."""
        return self._sizes[2][:-1]

    def loss(self, example: Example) -> Tensor:
        batch, labels, heads = example
        characters = self.encoder(batch.text) if self.reads_characters else None
        vectors, filled = self._vectors(batch, characters)
        roles = self.parser(vectors)
        padded_heads = torch.zeros_like(filled, dtype=torch.long).masked_scatter(filled, heads)
        losses = [functional.nll_loss(self.parser.arcs(roles, batch.lengths)[filled], heads, reduction="sum")]
        scores = [*self._tag_scores(vectors, filled), self.parser.relations(roles, padded_heads)[filled]]
        weights = [self.settings.tag_weight] * (len(scores) - 1) + [1.0]
        for column, wanted, weight in zip(scores, labels.T, weights, strict=True):
            losses.append(weight * functional.cross_entropy(column, wanted, ignore_index=UNKNOWN, reduction="sum"))
        if characters is not None:
            opens = self.opens_word(characters)
            wanted = torch.zeros_like(opens).index_fill(0, batch.firsts, 1)
            losses.append(2 * functional.binary_cross_entropy_with_logits(opens, wanted, reduction="sum"))
        return torch.stack(losses).sum() / len(heads)

    def opens_word(self, characters: Tensor) -> Tensor:
        """[characters] log odds."""
        scores = self.boundary(characters)
        return scores[:, 0] + scores[:, 1].roll(1)

    def forward(self, batch: WordBatch, allowed: Tensor, characters: Tensor | None = None) -> Parsed:
        """`allowed` is [2, relations]: those of other words, and those of the root."""
        if self.reads_characters and characters is None:
            characters = self.encoder(batch.text)
        vectors, filled = self._vectors(batch, characters)
        roles = self.parser(vectors)
        arcs = self.parser.arcs(roles, batch.lengths)
        trees = best_trees(arcs.detach().cpu().numpy(), batch.lengths.cpu().numpy())
        heads = torch.as_tensor(trees, device=arcs.device)
        scores = self.parser.relations(roles, heads)[filled].float()
        likeliest, relations = scores.masked_fill(~allowed[(heads[filled] == 0).long()], -1e9).log_softmax(1).max(1)
        *tags, lemmas = self._tag_scores(vectors, filled)
        return Parsed(
            torch.stack([column.argmax(1) for column in tags], 1),
            lemmas.topk(min(LEMMA_CHOICES, lemmas.shape[1])).indices,
            heads[filled],
            relations,
            (arcs.gather(2, heads[:, :, None])[:, :, 0][filled] + likeliest).exp(),
        )

    def _vectors(self, batch: WordBatch, characters: Tensor | None) -> tuple[Tensor, Tensor]:
        """[sentences, words, size], and which of those are words."""
        features = batch.features
        if self.training:
            is_dropped = torch.rand_like(features, dtype=torch.float) < self.settings.feature_dropout
            features = features.masked_fill(is_dropped, self.features.num_embeddings - 1)
        extra = self.features(features)
        if characters is None:
            vectors = self.encoder(batch.text, extra)
        else:
            vectors = torch.cat([(characters[batch.firsts] + characters[batch.lasts]) / 2, extra], 1)
        filled = length_mask(batch.lengths, int(batch.lengths.max()))
        padded = vectors.new_zeros(*filled.shape, vectors.shape[1])
        padded[filled] = vectors
        return padded, filled

    def _tag_scores(self, vectors: Tensor, filled: Tensor) -> tuple[Tensor, ...]:
        hidden = self.dropout(functional.leaky_relu(self.tagger(vectors), 0.1))
        return self.tags(hidden[filled]).split(self.tag_classes, 1)

    def get_extra_state(self) -> list[Any]:
        return self._sizes

    def set_extra_state(self, state: list[Any]) -> None:
        """The number of features, the size of the encoder's vectors, and the number of classes in each column."""
        self._sizes = state
        if not state:
            return
        settings, (features, size, classes) = self.settings, state
        self.features = nn.EmbeddingBag(features + 1, settings.embedding_size, mode="sum", padding_idx=features)
        nn.init.normal_(self.features.weight, std=0.03)
        if self.reads_characters:
            self.boundary = nn.Linear(size, 2)  # whether the character opens a word, and whether it closes one
            size += settings.embedding_size
        self.tagger = nn.Linear(size, settings.tagger_size)
        self.tags = nn.Linear(settings.tagger_size, sum(classes[:-1]))
        self.parser = Biaffine(size, settings.arc_size, settings.relation_size, classes[-1], settings.output_dropout)
