"""Classification through onnxruntime."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from hanlex.core.results import Ranking
from hanlex.data.records.text_items import label_rule, label_texts, rank_texts
from hanlex.models.encoding.ngram_hashes import GramIndex
from hanlex.models.runtime.encoder_inputs import PADDED_PRETRAINED, PieceInputs
from hanlex.models.runtime.runner import Padded, Runner, Saved, inner_runners, padded_batches
from hanlex.text.vocabulary import Vocabulary, lengths_of


class ClassifierRunner(Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.labels = Vocabulary[str](saved.value())
        self.rule = None
        if settings.get("multi_label"):
            thresholds, fewest = (saved.value(f"calibration.{name}") for name in ("thresholds", "fewest"))
            self.rule = label_rule(settings["label_threshold"], thresholds, int(fewest))

    def batches(self, texts: Sequence[str]) -> Iterator[tuple[Padded, dict[str, np.ndarray]]]:
        raise NotImplementedError

    def ranked(self, texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """[texts, labels] their numbers and their probabilities, the likeliest first."""
        labels, probabilities = (np.empty((len(texts), len(self.labels)), kind) for kind in (np.int64, np.float32))
        for batch, inputs in self.batches(texts):
            labels[batch.rows], probabilities[batch.rows] = self.session(**inputs)
        return labels, probabilities

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        def best(texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
            labels, probabilities = self.ranked(texts)
            return labels[:, :top_k], probabilities[:, :top_k]

        if self.rule:
            return label_texts(items, self.ranked, self.labels, top_k, *self.rule)
        return rank_texts(items, best, self.labels)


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
        for batch in padded_batches(lengths_of(documents), PADDED_PRETRAINED if self.settings["pretrained"] else 2**12):
            yield batch, {"lengths": batch.lengths, **self.pieces(tokens, batch)}


class TransformerRunner(NeuralRunner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.others: list[Any] = inner_runners(saved.under("others"))
        self.linear_weight = float(saved.value("linear_weight"))

    def ranked(self, texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        if not self.others:
            return super().ranked(texts)
        own, linear = (
            np.take_along_axis(probabilities.astype(np.float64), labels.argsort(1), 1).clip(min=1e-45)
            for labels, probabilities in (super().ranked(texts), self.others[0].ranked(texts))
        )
        joined = own ** (1 - self.linear_weight) * linear**self.linear_weight
        labels = np.argsort(-joined, 1, kind="stable")
        return labels, np.take_along_axis(joined if self.rule else joined / joined.sum(1, keepdims=True), labels, 1)
