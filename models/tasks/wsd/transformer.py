"""Senses by a frozen encoder's vector of the word in its context.

A ridge regression for each word scores the senses that training saw. The vector is also compared with those of each
sense's entry in WordNet, which speak for rare and unseen senses. A ranker weighs these with WordNet's frequencies.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.resources.wordnet import wordnet
from hanlex.models.analysis.languages import is_mostly_english
from hanlex.models.encoding.frozen_vectors import FrozenVectors
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.tables import TableModule
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.wsd.encoded_words import ENTRY_VIEWS, Standardiser, entry_vectors, word_vectors
from hanlex.models.tasks.wsd.ridge import fit_ridge
from hanlex.models.word_senses.disambiguator import Disambiguator, WsdSettings
from hanlex.models.word_senses.inventory import Target
from hanlex.text.vocabulary import Vocabulary, lengths_of

ENGLISH_ENCODER, MULTILINGUAL_ENCODER = "google-bert/bert-base-uncased", "google-bert/bert-base-multilingual-cased"

_MEASURES, _ITERATIONS = 7, 30
_MOST_FOR_RANKER, _TARGETS_AT_ONCE, _SAMPLED_FOR_LANGUAGE = 20_000, 2_000, 100
_FREQUENCY_WEIGHT, _RIDGE_WEIGHT, _ENTRY_WEIGHT = 0.4, 3.0, 4.0  # which the ranker starts from


@dataclass
class TransformerSettings(WsdSettings):
    """The encoder, which is not trained.

    Args:
        pretrained: Its folder or hub name. With auto, BERT for English and multilingual BERT for other text.
        depth: The layer whose vectors are used.
        context: A sentence of fewer words is read with some of the text round it.
        penalty: Of the ridge regressions.
        bf16: Encode the training data in bfloat16 where the hardware has it. Predicting is always in float32.
    """

    pretrained: str
    depth: int
    context: int
    penalty: float
    bf16: bool

    def __post_init__(self) -> None:
        require_between(self, 1, 500, "depth", "context")
        require_between(self, 0.01, 1e6, "penalty")


class Transformer(Disambiguator, TableModule):
    Settings = TransformerSettings
    settings: TransformerSettings
    sense_weights: Tensor  # [senses of training, size] in half precision, as the next is
    entries: Tensor  # [synsets, views, size]

    def __init__(self, settings: TransformerSettings) -> None:
        super().__init__(settings)
        self.encoder = FrozenVectors()
        self.word_scaler, self.entry_scaler = Standardiser(), Standardiser()
        self.ranker = Ranker(_MEASURES)
        self.entry_rows = dict[str, int]()  # by sense key, since the offsets of synsets differ between copies
        self.register_buffer("sense_weights", torch.empty(0, dtype=torch.float16))
        self.register_buffer("entries", torch.empty(0, dtype=torch.float16))

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        targets = self.learn_inventory(train)
        if (name := self.settings.pretrained) == "auto":
            sample = targets[:: len(targets) // _SAMPLED_FOR_LANGUAGE + 1]
            is_english = is_mostly_english([target.sentence.text for target in sample])
            name = ENGLISH_ENCODER if is_english else MULTILINGUAL_ENCODER
        self.encoder.freeze(name, self.settings.depth)
        ambiguous = [target for target in targets if len(self.senses_of(target.word)) > 1]
        # A resumed run must encode again, since the ranker's examples are not saved.
        examples = cache(lambda: self._learn_senses(ambiguous or targets))

        def encode() -> None:
            examples()

        yield once("vectors", encode)
        yield from ranking_stage("ranking", self.ranker, examples, _ITERATIONS)

    def senses_of(self, word: str) -> dict[str, int]:
        return self.inventory.with_unseen(word)

    def scores(self, targets: Sequence[Target]) -> Tensor:
        vectors = self.word_scaler(word_vectors(self.encoder, targets, self.settings.context))
        return self.ranker(self._options(targets, vectors))

    def _learn_senses(self, targets: Sequence[Target]) -> list[Taught]:
        """Returns the ranker's examples, each scored as if training had not seen it."""
        rows_of_words = defaultdict[str, list[int]](list)
        for row, target in enumerate(targets):
            rows_of_words[target.word].append(row)
        synset_of = {key: name for word in rows_of_words for key in self.senses_of(word) if (name := self._synset(key))}
        synsets = Vocabulary(synset_of.values())
        self.entry_rows = {key: synsets.index[name] for key, name in synset_of.items()}
        with self.encoder.in_bf16(self.settings.bf16):
            vectors = word_vectors(self.encoder, targets, self.settings.context)
            entries = entry_vectors(self.encoder, synsets.entries)
        vectors = self.word_scaler.fit(vectors)(vectors)
        self.entries = self.entry_scaler.fit(entries)(entries).half()

        self.sense_weights = self.entries.new_zeros(self.inventory.firsts[-1], self.encoder.size)
        is_right, left_out = dict[int, np.ndarray](), dict[int, np.ndarray]()
        for word, rows in rows_of_words.items():
            senses = self.senses_of(word)
            right = np.array([[sense in targets[row].senses for sense in senses] for row in rows])
            labels = functional.normalize(self.tensor(right).float(), 1)
            weights, scores = fit_ridge(vectors[rows], labels, self.settings.penalty)
            first, seen = self.inventory.firsts[self.inventory.numbers[word]], len(self.inventory.counts[word])
            self.sense_weights[first : first + seen] = weights[:seen]
            is_right.update(zip(rows, right, strict=True))
            left_out.update(zip(rows, scores.cpu().numpy(), strict=True))

        def taught(rows: Sequence[int]) -> Taught:
            right, scores = (np.concatenate([by_row[row] for row in rows]) for by_row in (is_right, left_out))
            return self._options([targets[row] for row in rows], vectors[list(rows)], (right, scores)), right

        sample = range(0, len(targets), len(targets) // _MOST_FOR_RANKER + 1)
        return [taught(sample[first : first + _TARGETS_AT_ONCE]) for first in range(0, len(sample), _TARGETS_AT_ONCE)]

    def _options(
        self, targets: Sequence[Target], vectors: Tensor, left_out: tuple[np.ndarray, np.ndarray] | None = None
    ) -> Options:
        """For training examples, `left_out` has which senses are right, and the ridge's scores without them."""
        known = list(map(cache(self._known_of), (target.word for target in targets)))
        sizes = lengths_of(known)
        counts, frequencies, weight_rows = np.concatenate(known).T
        vectors = vectors.repeat_interleave(self.tensor(sizes), 0)  # [senses of all the targets, size]
        if left_out:
            right, ridge = left_out
            counts = counts - right
            frequencies = (frequencies - right).clip(min=0)  # WordNet's were counted on SemCor, which is often the data
        else:
            weights = self.sense_weights[self.tensor(weight_rows)].float()
            ridge = (weights * vectors).sum(1).cpu().numpy() * (counts > 0)
        senses = [key for keys in map(cache(self.senses_of), (target.word for target in targets)) for key in keys]
        by_words, by_definition = (self._entries_of(senses) * vectors[:, None]).sum(2).cpu().numpy().T

        def totals(values: np.ndarray) -> np.ndarray:
            return np.add.reduceat(values, sizes.cumsum() - sizes).repeat(sizes)

        shares = np.log((frequencies + 0.5) / totals(frequencies + 0.5))
        start = _FREQUENCY_WEIGHT * shares + _RIDGE_WEIGHT * ridge + _ENTRY_WEIGHT * (by_words + by_definition)
        doubt = (1 + totals(counts)) ** -0.5
        measures = [start, shares, ridge, ridge * doubt, by_words, by_definition, counts == 0]
        return Options(sizes, np.stack(measures, 1).astype(np.float32))

    def _known_of(self, word: str) -> np.ndarray:
        """[senses, 3]: the count in training, that in WordNet, and for a seen sense its row of `sense_weights`."""
        first = self.inventory.firsts[self.inventory.numbers.get(word, 0)]
        listed = self.inventory.in_wordnet(word)
        senses = enumerate(self.senses_of(word).items(), first)
        return np.array([(count, listed.get(sense, 0), row if count else 0) for row, (sense, count) in senses])

    def _synset(self, key: str) -> str:
        """Empty for a sense that is not WordNet's."""
        sense = wordnet().sense(key) if self.inventory.is_wordnets else None
        return sense.synset if sense else ""

    def _entries_of(self, senses: Sequence[str]) -> Tensor:
        """[senses, views, size]. Those of words that training did not see are encoded now."""
        entries = torch.zeros(len(senses), ENTRY_VIEWS, self.encoder.size, device=self.device)
        if known := {place: self.entry_rows[key] for place, key in enumerate(senses) if key in self.entry_rows}:
            entries[list(known)] = self.entries[list(known.values())].float()
        if new := {
            place: name for place, key in enumerate(senses) if place not in known and (name := self._synset(key))
        }:
            entries[list(new)] = self.entry_scaler(entry_vectors(self.encoder, list(new.values())))
        return entries

    def get_extra_state(self) -> dict[str, Any]:
        return {"inventory": super().get_extra_state(), "entry_rows": self.entry_rows}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state["inventory"])
        self.entry_rows = state["entry_rows"]
