"""A vector for each token of a sentence: from a small encoder trained here, or from a pretrained one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import torch
from torch import Tensor, nn

from hanlex.models.encoding.pretrained import PretrainedModel
from hanlex.models.encoding.subwords import cut_words, open_tokenizer, train_tokenizer
from hanlex.models.encoding.text_windows import PLACES_IN_PIECE, TextWindows, encodable, windows_for
from hanlex.models.layers.encoder import Encoder, SequenceDropout
from hanlex.models.layers.tables import length_mask
from hanlex.models.method import require_between
from hanlex.text.key_index import Integers
from hanlex.text.unicode import main_script

AUTO = "auto"

Frozen = Literal["nothing", "embeddings", "encoder"]


@dataclass
class EncoderSettings:
    """The encoder.

    Args:
        units: What a word is read as: its characters, or subwords learnt from the training data.
        subwords: How many subwords to learn, besides the characters.
        embedding_size: Of a token.
        hidden_size: Of each direction of each LSTM layer.
        layers: Of bidirectional LSTMs.
        dropout: On the embeddings and after each layer.
        pretrained: The folder or hub name of a Hugging Face encoder, which then takes the place of all the above.
    """

    units: Literal["characters", "subwords"]
    subwords: int
    embedding_size: int
    hidden_size: int
    layers: int
    dropout: float
    pretrained: str | None

    def __post_init__(self) -> None:
        require_between(self, 1, 100_000, "subwords", "embedding_size", "hidden_size", "layers")
        require_between(self, 0, 0.9, "dropout")


class EncoderBatch(NamedTuple):
    ids: Tensor  # all pieces end to end; for a pretrained encoder [windows, pieces]
    firsts: Tensor  # [tokens] each one's first piece in `ids`, flattened
    lengths: Tensor  # of the sentences in tokens; for a pretrained encoder, of the windows in pieces
    places_in_piece: Tensor | None = None  # [tokens] for a pretrained encoder


class LstmEncoder(nn.Module):
    """A token is the mean of its pieces' embeddings, plus any `extra` vector, under bidirectional LSTMs."""

    def __init__(self, settings: EncoderSettings) -> None:
        super().__init__()
        self.settings = settings
        self.output_size = 2 * settings.hidden_size
        self.dropout = SequenceDropout(settings.dropout)
        self.layers = Encoder(settings.embedding_size, settings.hidden_size, settings.layers, settings.dropout)

    def learn(self, words: Sequence[str]) -> None:
        merges = self.settings.subwords if self.settings.units == "subwords" else 0
        self.set_extra_state(train_tokenizer(words, merges).to_str())

    def sizes(self, sentences: Sequence[Sequence[str]]) -> list[int]:
        """The positions that each takes up in a batch."""
        return list(map(len, sentences))

    def batch(self, words: Sequence[str], lengths: Integers) -> list[Integers]:
        ids, counts = cut_words(self.tokenizer, words)
        return [ids, counts.cumsum() - counts, lengths]

    def forward(self, batch: EncoderBatch, extra: Tensor | None = None) -> Tensor:
        """[tokens, output size]."""
        vectors = self.embedding(batch.ids, batch.firsts)
        filled = length_mask(batch.lengths, int(batch.lengths.max()))
        padded = vectors.new_zeros(*filled.shape, vectors.shape[1])
        padded[filled] = vectors if extra is None else vectors + extra
        return self.layers(self.dropout(padded), batch.lengths)[filled]

    def get_extra_state(self) -> str:
        """Empty until it has learnt its units."""
        return self.tokenizer.to_str() if hasattr(self, "tokenizer") else ""

    def set_extra_state(self, state: str) -> None:
        if not state:
            return
        self.tokenizer = open_tokenizer(state)
        self.embedding = nn.EmbeddingBag(self.tokenizer.get_vocab_size(), self.settings.embedding_size)
        nn.init.normal_(self.embedding.weight, std=0.1)


class PretrainedEncoder(PretrainedModel):
    """A token is the vector of its first piece. Its `batch` takes words that end in a space if one follows them."""

    def __init__(self, name: str, frozen: Frozen = "nothing", bf16: bool = False) -> None:
        super().__init__()
        self.name, self.frozen, self.bf16 = name, frozen, bf16
        self.predicts_in_bf16 = False

    def learn(self, words: Sequence[str]) -> None:
        name = default_encoder(words) if self.name == AUTO else self.name
        self.fetch(name, reads_whole_texts=True, source=name)

    def sizes(self, sentences: Sequence[Sequence[str]]) -> list[int]:
        """In pieces. Korean sentences with as many words can differ twofold in those, which would all be padding."""
        return [len(self.windows.tokenizer.encode(encodable("".join(words)))) for words in sentences]

    def batch(self, words: Sequence[str], lengths: Integers) -> list[Integers]:
        return self.windows(words, lengths)

    def forward(self, batch: EncoderBatch, extra: Tensor | None = None) -> Tensor:
        with self.in_bf16(self.bf16 and (self.training or self.predicts_in_bf16)):
            vectors = self.hidden_states(batch.ids, batch.lengths).flatten(0, 1)[batch.firsts]
        if self.scales is not None:
            vectors = vectors * self.scales(batch.places_in_piece)
        return vectors if extra is None else torch.cat([vectors, extra], 1)

    def train(self, mode: bool = True) -> Self:
        super().train(mode)
        if self.is_loaded and self.frozen == "encoder":
            self.model.eval()
        return self

    def use(self, model: Any) -> None:
        super().use(model)
        self.output_size = model.config.hidden_size
        self.windows = windows_for(self._state)
        # One piece may hold several of our tokens, as 北京 does two characters. These tell them apart.
        scales = nn.Embedding.from_pretrained(torch.ones(PLACES_IN_PIECE, self.output_size), freeze=False)
        self.scales = scales if isinstance(self.windows, TextWindows) else None
        if self.frozen != "nothing":
            (model if self.frozen == "encoder" else model.get_input_embeddings()).requires_grad_(False)


def default_encoder(words: Sequence[str]) -> str:
    """Multilingual BERT lacks many Hangul syllables, and a word with one of those is unknown to it as a whole."""
    is_korean = main_script(words[:: len(words) // 10_000 + 1]) == "HANGUL"
    return "FacebookAI/xlm-roberta-base" if is_korean else "google-bert/bert-base-multilingual-cased"


TextEncoder = LstmEncoder | PretrainedEncoder
