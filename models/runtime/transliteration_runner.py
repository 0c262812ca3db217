"""Transliteration through onnxruntime."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hanlex.core.results import Ranking, Scored
from hanlex.models.runtime.runner import Runner, Saved
from hanlex.models.transduction.candidate_scores import TargetWords, beam_for
from hanlex.models.transduction.label_table import LabelTable
from hanlex.models.transduction.name_knowledge import NameKnowledge
from hanlex.models.transduction.name_speller import NameSpeller
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.origins import OriginGuesser
from hanlex.models.transduction.pronunciation_lexicon import Lexicon, unpack_entries, with_origins
from hanlex.text.vocabulary import Vocabulary, lengths_of


class TransliterationRunner(Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        super().__init__(name, settings, saved)
        self.name_format, self.labels = NameFormat(**saved.value()["name_format"]), LabelTable(saved.value()["labels"])
        self.alphabet = Vocabulary[str](saved.under("neural").value()["alphabet"])
        self.lexicon = Lexicon(unpack_entries(saved.under("neural.pronouncer").value()))
        self.knowledge = NameKnowledge()
        if "knowledge._extra_state" in saved.state:  # format 1 has none
            part = saved.under("knowledge")
            arrays = part.under("guesser").arrays(OriginGuesser), part.under("target_words").arrays(TargetWords)
            self.knowledge = NameKnowledge.from_json(part.value(), *arrays)

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        symbols = 2**13 // max(self.settings["beam"], 2 * top_k)
        return NameSpeller(self.name_format, self.knowledge, self.settings, self._spell_words, symbols)(items, top_k)

    def _spell_words(self, words: list[str], origin: str, top_k: int) -> list[Scored]:
        beam = beam_for(self.settings["beam"], top_k, self.knowledge.weights is not None)
        hints = with_origins(self.lexicon.hints(words), [origin] * len(words), self.knowledge.learnt_origins)
        symbols = self.alphabet.encode(words).clip(min=0)
        labels, scores = self.session(symbols=symbols, hints=hints, lengths=lengths_of(words), beam=np.array([beam]))
        return self.labels.rank(labels, scores, self.name_format, top_k)
