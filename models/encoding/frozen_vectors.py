"""Vectors of texts, and of words in their context, from a pretrained encoder that is never trained."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_by_size
from hanlex.models.encoding.sentence_encoder import PADDED_PIECES, SentenceEncoder
from hanlex.models.encoding.text_windows import encodable
from hanlex.models.encoding.vector_cache import cached_vectors
from hanlex.models.layers.tables import length_mask
from hanlex.text.vocabulary import lengths_of, ranges

Offsets = tuple[int, int]  # of a stretch of a text, in characters
MarkedText = tuple[str, tuple[Offsets, ...]]

_TEXTS_AT_ONCE = 256  # bounds the memory for their pieces' vectors
_SAMPLED_WEIGHTS = 64  # of each tensor, to tell two encoders of one shape apart


class FrozenVectors(SentenceEncoder):
    """Equal inputs are encoded once, and are kept on disk where $HANLEX_VECTORS names a folder."""

    def freeze(self, name: str, depth: int | None = None, mixed_layers: int = 1) -> None:
        """Keeps the first `depth` layers. A piece's vector is its mean over the last `mixed_layers` of those."""
        self.open(name, None, None)
        layers = getattr(getattr(self.model, "encoder", None), "layer", None)
        if depth and layers is not None and depth < len(layers):
            self.model.encoder.layer = layers[:depth]
            self.model.config.num_hidden_layers = self._state["config"]["num_hidden_layers"] = depth
        self._state["mixed_layers"] = mixed_layers

    def use(self, model: Any) -> None:
        super().use(model.eval().requires_grad_(False))
        vars(self).pop("_fingerprint", None)

    def train(self, mode: bool = True) -> Self:
        return super().train(False)

    @property
    def size(self) -> int:
        return self.model.config.hidden_size

    def of_texts(self, texts: Sequence[str], are_queries: bool = False) -> Tensor:
        """[texts, size] unit vectors."""
        encode = partial(self._text_vectors, are_queries=are_queries)
        return self._joined(cached_vectors(lambda: f"{self._fingerprint}{are_queries}", texts, encode))

    def of_spans(self, texts: Sequence[str], spans: Sequence[Sequence[Offsets]]) -> Tensor:
        """[spans of all the texts, size]. Each is the mean of the pieces that it touches, and is not normalised."""
        marked = [
            (text, tuple((int(start), int(end)) for start, end in own)) for text, own in zip(texts, spans, strict=True)
        ]
        wanted = [text for text in marked if text[1]]
        return self._joined(cached_vectors(lambda: self._fingerprint, wanted, self._span_vectors))

    def of_words(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        """[words of all the sentences, size], read with a space between each two."""
        return self.of_spans([" ".join(words) for words in sentences], list(map(word_offsets, sentences)))

    def hidden_states(self, ids: Tensor, sizes: Tensor) -> Tensor:
        if (mixed := self._state.get("mixed_layers", 1)) == 1:
            return super().hidden_states(ids, sizes)
        mask = length_mask(sizes, ids.shape[1]).long()
        layers = self.model(input_ids=ids, attention_mask=mask, output_hidden_states=True).hidden_states
        return torch.stack(layers[-mixed:]).mean(0)

    @cached_property
    def _fingerprint(self) -> str:
        digest = hashlib.sha256(json.dumps(self._state, sort_keys=True).encode())
        for name, weights in self.model.named_parameters():
            if not name.startswith("pooler."):  # which is unused, and random where the encoder has none
                digest.update(weights.detach().flatten()[-_SAMPLED_WEIGHTS:].cpu().numpy().tobytes())
        return digest.hexdigest()

    def _joined(self, vectors: Sequence[np.ndarray]) -> Tensor:
        rows = [np.empty((0, self.size), np.float32), *(own.reshape(-1, self.size) for own in vectors)]
        return torch.as_tensor(np.concatenate(rows), device=self.model.device)

    def _text_vectors(self, texts: Sequence[str], are_queries: bool) -> Iterator[tuple[str, np.ndarray]]:
        for part in _parts(sorted(texts, key=len)):
            with torch.no_grad():
                vectors = self(part, are_queries).cpu().numpy()
            yield from zip(part, vectors, strict=True)

    def _span_vectors(self, marked: Sequence[MarkedText]) -> Iterator[tuple[MarkedText, np.ndarray]]:
        for part in _parts(sorted(marked, key=lambda text: len(text[0]))):
            with torch.no_grad():
                vectors = self._pooled_spans(part).cpu().numpy()
            yield from zip(part, np.split(vectors, lengths_of([spans for _, spans in part]).cumsum()[:-1]), strict=True)

    def _pooled_spans(self, marked: Sequence[MarkedText]) -> Tensor:
        windows, firsts, counts = self.windows.of_spans(*zip(*map(_composed, marked), strict=True))
        ids, sizes = (torch.as_tensor(array, device=self.model.device) for array in (windows.ids, windows.sizes))
        places = windows.places[np.repeat(firsts, counts) + ranges(counts)]  # [pieces of all the spans]
        owners = np.repeat(np.arange(len(counts)), counts)
        rows_of, columns = np.divmod(places, ids.shape[1])
        sums = ids.new_zeros(len(counts), self.size, dtype=torch.float32)
        for rows in batch_by_size(windows.sizes.tolist(), PADDED_PIECES):
            in_batch = np.full(len(ids), -1)
            in_batch[rows] = np.arange(len(rows))
            if len(chosen := np.flatnonzero(in_batch[rows_of] >= 0)):
                states = self.hidden_states(ids[rows, : windows.sizes[rows[-1]]], sizes[rows]).float()
                row, column, owner = (ids.new_tensor(own[chosen]) for own in (in_batch[rows_of], columns, owners))
                sums.index_add_(0, owner, states[row, column])
        return sums / ids.new_tensor(counts)[:, None]


def word_offsets(words: Sequence[str]) -> list[Offsets]:
    """In the words joined by spaces."""
    ends = accumulate(len(word) + 1 for word in words)
    return [(end - 1 - len(word), end - 1) for word, end in zip(words, ends, strict=True)]


def _composed(marked: MarkedText) -> MarkedText:
    text, spans = marked
    if len(composed := encodable(text)) == len(text):
        return composed, spans
    return composed, tuple((len(encodable(text[:start])), len(encodable(text[:end]))) for start, end in spans)


def _parts(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (items[first : first + _TEXTS_AT_ONCE] for first in range(0, len(items), _TEXTS_AT_ONCE))
