"""The trained transliterators without torch."""

import random
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hanlex.core.results import Ranking, Scored
from hanlex.models.layers.path_arrays import PathArrays
from hanlex.models.layers.unit_beam import UnitBeam
from hanlex.models.runtime.runner import Runner, Saved, Session
from hanlex.models.runtime.transliteration_decoders import PathScorer
from hanlex.models.transduction.candidate_scores import TargetWords, beam_for
from hanlex.models.transduction.hybrid_scores import path_features, weighted
from hanlex.models.transduction.joint_chunks import SourceChunks
from hanlex.models.transduction.label_table import LabelTable
from hanlex.models.transduction.name_knowledge import NameKnowledge
from hanlex.models.transduction.name_speller import NameSpeller
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.origins import ENGLISH, OriginGuesser
from hanlex.models.transduction.pronunciation_lexicon import Lexicon, unpack_entries, with_origins
from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import Vocabulary, lengths_of

_PROBES, _LONGEST_PROBE = 60, 20


class _NameRunner(Runner):
    """A subclass searches for the paths of single words."""

    batch_paths: int  # source symbols times the beam, searched at once

    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.name_format, self.labels = NameFormat(**saved.value()["name_format"]), LabelTable(saved.value()["labels"])
        self.knowledge = NameKnowledge()
        if "knowledge._extra_state" in saved.state:  # format 1 has none
            part = saved.under("knowledge")
            arrays = part.under("guesser").arrays(OriginGuesser), part.under("target_words").arrays(TargetWords)
            self.knowledge = NameKnowledge.from_json(part.value(), *arrays)

    def search(self, words: list[str], origin: str, beam: int) -> PathArrays:
        raise NotImplementedError

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        symbols = self.batch_paths // max(self.settings["beam"], 2 * top_k)
        return NameSpeller(self.name_format, self.knowledge, self.settings, self._spell_words, symbols)(items, top_k)

    def probes(self) -> list[Any]:
        """Made-up words of many lengths, some of them with each origin that was learnt."""
        generator, alphabet = random.Random(0), self.name_format.alphabet
        letters = [letter for letter in alphabet if letter.isascii() and letter.isalpha()] or list(alphabet)
        words = ["".join(generator.choices(letters, k=size % _LONGEST_PROBE + 1)) for size in range(_PROBES)]
        origins = self.knowledge.learnt_origins
        return [*words, *({"text": word, "origin": origin} for origin in origins for word in words[3:8])]

    def _spell_words(self, words: list[str], origin: str, top_k: int) -> list[Scored]:
        beam = beam_for(self.settings["beam"], top_k, self.knowledge.weights is not None)
        return self.labels.rank(*self.search(words, origin, beam), self.name_format, top_k)


class _JointSearch:
    """As `JointModel`."""

    def __init__(self, saved: Saved, margin: float) -> None:
        self._chunks, self._margin = SourceChunks(saved.value()), margin
        self._beam: UnitBeam = saved.under("search").arrays(UnitBeam)

    def __call__(self, words: list[str], beam: int, guide: np.ndarray | None = None) -> PathArrays:
        return self._beam(*self._chunks.of_words(words), beam, self._margin, guide)


class JointRunner(_NameRunner):
    batch_paths = 2**18

    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self._joint = _JointSearch(saved.under("joint"), settings["margin"])

    def search(self, words: list[str], origin: str, beam: int) -> PathArrays:
        return self._joint(words, beam)


class TransliterationRunner(_NameRunner):
    batch_paths = 2**13

    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.alphabet = Vocabulary[str](saved.under("neural").value()["alphabet"])
        self.lexicon = Lexicon(unpack_entries(saved.under("neural.pronouncer").value()))

    def search(self, words: list[str], origin: str, beam: int) -> PathArrays:
        return PathArrays(*self.session(**self._inputs(words, origin), beam=np.array([beam])))

    def _inputs(self, words: list[str], origin: str) -> dict[str, np.ndarray]:
        hints = with_origins(self.lexicon.hints(words), [origin] * len(words), self.knowledge.learnt_origins)
        return {"symbols": self.alphabet.encode(words).clip(min=0), "hints": hints, "lengths": lengths_of(words)}


class HybridRunner(TransliterationRunner):
    batch_paths = 2**16

    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self._joint = _JointSearch(saved.under("joint"), settings["margin"])
        self._network_search = Session(saved.under("network_search"))
        self._weights = saved.value("weights")
        networks = [saved.under(f"neural.members.{number}") for number in range(settings["networks"])]
        self._decoders = [
            (PathScorer(network.under("rightward"), False), PathScorer(network.under("leftward"), True))
            for network in networks
        ]

    def search(self, words: list[str], origin: str, beam: int) -> PathArrays:
        inputs = self._inputs(words, origin)
        if origin in self.knowledge.learnt_origins and origin != ENGLISH:  # of which the n-grams know nothing
            return PathArrays(*self._network_search(**inputs, beam=np.array([beam])))
        lengths, outputs = inputs["lengths"], self.session(**inputs)
        directs, contexts = outputs[::3], list(zip(outputs[1::3], outputs[2::3], strict=True))

        def decoders(rows: Integers, labels: Integers) -> np.ndarray:
            scores = [  # [networks, 2, paths]
                [decoder(context, direct, lengths, rows, labels) for decoder, context in zip(pair, sides, strict=True)]
                for pair, sides, direct in zip(self._decoders, contexts, directs, strict=True)
            ]
            return np.mean(scores, 0).T

        guide = np.mean(directs, 0) if len(directs) > 1 else directs[0]
        paths = self._joint(words, beam, guide)
        features = path_features(paths, guide, lengths, decoders, self.settings["rescoring_margin"])
        return weighted(paths, features, self._weights)
