"""Classification through onnxruntime."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from hanlex.core.results import Ranking
from hanlex.data.records.text_items import rank_texts
from hanlex.models.encoding.ngram_hashes import GramIndex
from hanlex.models.runtime.encoder_inputs import PieceInputs
from hanlex.models.runtime.runner import Padded, Runner, Saved, padded_batches
from hanlex.text.vocabulary import Vocabulary, lengths_of


class ClassifierRunner(Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.labels = Vocabulary[str](saved.value())

    def batches(self, texts: Sequence[str]) -> Iterator[tuple[Padded, dict[str, np.ndarray]]]:
        raise NotImplementedError

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        def ranked(texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
            labels, probabilities = (
                np.empty((len(texts), len(self.labels)), dtype=kind) for kind in (np.int64, np.float32)
            )
            for batch, inputs in self.batches(texts):
                labels[batch.rows], probabilities[batch.rows] = self.session(**inputs)
            return labels[:, :top_k], probabilities[:, :top_k]

        return rank_texts(items, ranked, self.labels)


class LinearRunner(ClassifierRunner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.grams = saved.under("grams").arrays(GramIndex)
        self.orders = len(settings["character_weights"]), len(settings["word_weights"])

    def batches(self, texts: Sequence[str]) -> Iterator[tuple[Padded, dict[str, np.ndarray]]]:
        starts, ids, counts = self.grams.count(texts, self.orders)
        # A text with no known feature gets one that counts 0.
        blank = np.flatnonzero(np.diff(starts) == 0)
        ids, counts = (np.insert(values, starts[blank], 0) for values in (ids, counts))
        for batch in padded_batches(np.diff(starts).clip(min=1), 2**14):
            yield batch, {"features": ids[batch.places], "counts": counts[batch.places] * batch.filled}


class NeuralRunner(ClassifierRunner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.pieces = PieceInputs(saved.under("network.encoder").value())

    def batches(self, texts: Sequence[str]) -> Iterator[tuple[Padded, dict[str, np.ndarray]]]:
        from hanlex.text.index_terms import first_tokens

        documents = [
            first_tokens(text, self.settings["max_tokens"], bool(self.settings["pretrained"])) for text in texts
        ]
        tokens = list(chain.from_iterable(documents))
        for batch in padded_batches(lengths_of(documents), 2**12):
            yield batch, {"lengths": batch.lengths, **self.pieces(tokens, batch)}
