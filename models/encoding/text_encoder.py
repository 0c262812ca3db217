"""A vector for each token of a sentence: from a small encoder trained here, or from a pretrained one."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import torch
from torch import Tensor, nn

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.models.encoding.subwords import PretrainedWindows, cut_words, open_tokenizer, train_tokenizer
from hanlex.models.layers.encoder import Encoder, SequenceDropout
from hanlex.models.layers.tables import length_mask
from hanlex.models.method import require_between
from hanlex.text.key_index import Integers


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
        return self.tokenizer.to_str()

    def set_extra_state(self, state: str) -> None:
        self.tokenizer = open_tokenizer(state)
        self.embedding = nn.EmbeddingBag(self.tokenizer.get_vocab_size(), self.settings.embedding_size)
        nn.init.normal_(self.embedding.weight, std=0.1)


class PretrainedEncoder(nn.Module):
    """A token is the vector of its first piece. Its config, vocabulary and weights are all saved with the model."""

    def __init__(self, settings: EncoderSettings) -> None:
        super().__init__()
        self.settings = settings

    def learn(self, words: Sequence[str]) -> None:
        library = _transformers()
        name = self.settings.pretrained
        try:
            tokenizer = library.AutoTokenizer.from_pretrained(name, trust_remote_code=False)
            model = library.AutoModel.from_pretrained(name, trust_remote_code=False, dtype=torch.float32)
            backend = tokenizer.backend_tokenizer
        except (OSError, ValueError, AttributeError) as error:
            cause = str(error).strip().splitlines()[0]
            raise HanlexError(f"--model.pretrained {name}: cannot be loaded ({cause}). Name its folder.") from None
        if model.config.is_encoder_decoder or None in (tokenizer.cls_token_id, tokenizer.sep_token_id):
            raise HanlexError(f"--model.pretrained {name}: not an encoder of the kind of BERT or RoBERTa. Choose one.")
        backend.no_padding()
        backend.no_truncation()
        special_tokens = [
            tokenizer.cls_token_id,
            tokenizer.sep_token_id,
            tokenizer.pad_token_id or 0,
            tokenizer.unk_token_id or 0,
        ]
        config = {key: value for key, value in json.loads(model.config.to_json_string(False)).items() if key[0] != "_"}
        self._state = {"config": config, "tokenizer": backend.to_str(), "marks": special_tokens}
        self._use(model)

    def batch(self, words: Sequence[str], lengths: Integers) -> list[Integers]:
        return self.windows(words, lengths)

    def forward(self, batch: EncoderBatch, extra: Tensor | None = None) -> Tensor:
        mask = length_mask(batch.lengths, batch.ids.shape[1])
        hidden_states = self.model(input_ids=batch.ids, attention_mask=mask.long()).last_hidden_state
        vectors = hidden_states.flatten(0, 1)[batch.firsts]
        return vectors if extra is None else torch.cat([vectors, extra], 1)

    def get_extra_state(self) -> dict[str, Any]:
        return self._state

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._state = state
        library = _transformers()
        # The class comes from the library's own list, and nothing is fetched.
        config = {
            key: value for key, value in state["config"].items() if key != "auto_map" and "implementation" not in key
        }
        self._use(library.AutoModel.from_config(library.AutoConfig.for_model(**config), trust_remote_code=False))

    def _use(self, model: Any) -> None:
        self.model, self.output_size = model, model.config.hidden_size
        self.windows = PretrainedWindows(self._state)


def text_encoder(settings: EncoderSettings) -> LstmEncoder | PretrainedEncoder:
    return PretrainedEncoder(settings) if settings.pretrained else LstmEncoder(settings)


def _transformers() -> Any:
    return import_extra("transformers", "transformers", "A pretrained encoder needs the transformers library")
