"""The neural transliterator: a network that labels each letter, reading its dictionary phonemes with it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.batching import batch_by_size
from hanlex.models.layers.paths import Paths
from hanlex.models.method import require_between
from hanlex.models.stages import Descent, Stage
from hanlex.models.tasks.transliterate.pronouncer import Pronouncer
from hanlex.models.tasks.transliterate.transliterator import Corpus, Transliterator, TransliteratorSettings
from hanlex.models.transduction.letter_network import Network, Sizes
from hanlex.models.transduction.pronunciation_lexicon import with_origins
from hanlex.models.transduction.word_lattices import Unit, letter_targets, source_of
from hanlex.text.vocabulary import Vocabulary, lengths_of

_FEWEST_BATCHES = 40  # in an epoch; a short list gets smaller batches, so that it still gets enough steps
_SMALLEST_BATCH, _DEV_BATCH = 32, 4096


@dataclass
class NeuralSettings(TransliteratorSettings):
    """The network and its training.

    Args:
        pronunciations: "cmudict", a file in its format, or null. It is used if it lists the source words.
        embedding_size: For a symbol, and again for its phonemes.
        hidden_size: For each direction of the encoder.
        layers: Of the encoder.
        decoder_size: For each of the two decoders.
        dropout: Between the layers.
        phoneme_dropout: The share of training words that are read without their phonemes.
        label_smoothing: The probability spread over the wrong labels.
        epochs: At most. --trainer.max_epochs overrides this and the next.
        symbol_budget: A long list gets only the epochs that it takes to read this many source symbols.
        patience: Training stops after this many epochs with no gain on dev.
        batch_symbols: Source symbols in a batch.
        learning_rate: The peak, after warm-up.
        weight_decay: AdamW's.
    """

    pronunciations: str | None
    embedding_size: int
    hidden_size: int
    layers: int
    decoder_size: int
    dropout: float
    phoneme_dropout: float
    label_smoothing: float
    epochs: int
    symbol_budget: int
    patience: int
    batch_symbols: int
    learning_rate: float
    weight_decay: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 4096, "embedding_size", "hidden_size", "decoder_size", "layers")
        require_between(self, 1, 10**12, "epochs", "symbol_budget", "patience", "batch_symbols")
        require_between(self, 0, 1, "dropout", "phoneme_dropout", "label_smoothing", "learning_rate", "weight_decay")


class NeuralModel(nn.Module):
    """One network or several, with what turns words into their inputs."""

    def __init__(self, settings: NeuralSettings, count: int = 1) -> None:
        super().__init__()
        self.settings, self.count = settings, count
        self.pronouncer = Pronouncer()
        self._built: dict[str, Any] | None = None

    def stages(self, corpus: Corpus, alphabet: str, labels: Vocabulary[str]) -> Iterator[Stage]:
        settings = self.settings
        # A model that learns to pronounce must not be told the answers.
        dictionary = None if corpus.has_symbols and settings.pronunciations == "cmudict" else settings.pronunciations
        yield from self.pronouncer.stages(dictionary, [source_of(units) for units in corpus.train])
        train = cache(lambda: self._examples(corpus.train, corpus.train_origins, labels))
        dev = cache(lambda: self._examples(corpus.dev, corpus.dev_origins, labels))
        symbols = sum(len(unit.source) for units in corpus.train for unit in units)
        budget = min(settings.batch_symbols, max(symbols // _FEWEST_BATCHES, _SMALLEST_BATCH))
        built: dict[str, Any] = {"alphabet": alphabet, "sounds": self.pronouncer.sounds, "labels": len(labels)}
        built |= {"origins": corpus.origins} if corpus.origins else {}

        def descent(number: int) -> Descent:
            return Descent(
                name=f"network {number + 1}" if number else "network",
                start=lambda: None if number else self.set_extra_state(built),
                batches=lambda: _batches(train(), budget, shuffle=True),
                module=lambda: self.networks[number],
                loss=lambda batch: self.networks[number].loss(*batch),
                dev_batches=lambda: _batches(dev(), _DEV_BATCH, shuffle=False),
                dev_score=lambda batch: self.networks[number].right_labels(*batch),
                epochs=min(settings.epochs, math.ceil(settings.symbol_budget / symbols)),
                patience=settings.patience,
                learning_rate=settings.learning_rate,
                weight_decay=settings.weight_decay,
            )

        yield from map(descent, range(self.count))

    def inputs(self, words: Sequence[str], origin: str = "") -> tuple[Tensor, Tensor, Tensor]:
        device = self.networks[0].symbols.weight.device
        symbols, hints, lengths = (
            torch.as_tensor(array, device=device) for array in self._arrays(words, [origin] * len(words))
        )
        return symbols, hints, lengths

    def _arrays(self, words: Sequence[str], origins: Sequence[str]) -> tuple[np.ndarray, ...]:
        return (
            self._alphabet.encode(words).clip(min=0),
            with_origins(self.pronouncer.lexicon.hints(words), origins, self._origins),
            lengths_of(words),
        )

    def _examples(
        self, aligned: list[list[Unit]], origins: Sequence[str], labels: Vocabulary[str]
    ) -> tuple[np.ndarray, ...]:
        inputs = self._arrays([source_of(units) for units in aligned], origins)
        return *inputs, labels.encode(list(map(letter_targets, aligned)))

    def get_extra_state(self) -> dict[str, Any] | None:
        return self._built

    def set_extra_state(self, state: dict[str, Any] | None) -> None:
        self._built, settings = state, self.settings
        if state is not None:
            self._alphabet = Vocabulary(state["alphabet"])
            self._origins = state.get("origins", [])
            widths = settings.embedding_size, settings.hidden_size, settings.layers, settings.decoder_size
            sizes = Sizes(len(self._alphabet), state["sounds"], state["labels"], *widths, len(self._origins))
            rates = settings.dropout, settings.phoneme_dropout, settings.label_smoothing
            self.networks = [Network(sizes, *rates) for _ in range(self.count)]
            self.members = nn.ModuleList(self.networks)


def _batches(examples: tuple[np.ndarray, ...], budget: int, shuffle: bool) -> list[tuple[Tensor, ...]]:
    symbols, hints, lengths, labels = examples
    order = torch.randperm(len(lengths), device="cpu").tolist() if shuffle else None
    batches = []
    for rows in batch_by_size(lengths.tolist(), budget, order):
        cut = rows, slice(lengths[rows].max())
        batches.append(tuple(map(torch.from_numpy, (symbols[cut], hints[cut], lengths[rows], labels[cut]))))
    return [batches[index] for index in torch.randperm(len(batches), device="cpu")] if shuffle else batches


class Neural(Transliterator):
    Settings = NeuralSettings
    needs_dev = True
    learns_origins = True
    search_symbols = 2**10

    def __init__(self, settings: NeuralSettings) -> None:
        super().__init__(settings)
        self.neural = NeuralModel(settings)

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        return self.neural.stages(corpus, self.name_format.alphabet, self.labels)

    def search(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        return self.neural.networks[0](*self.neural.inputs(words, origin), beam)
