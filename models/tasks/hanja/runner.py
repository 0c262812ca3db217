"""A `hanja/hybrid` bundle in NumPy."""

import random
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from hanlex.models.layers.path_arrays import PathArrays
from hanlex.models.layers.unit_beam import UnitBeam
from hanlex.models.runtime.runner import Runner, Saved
from hanlex.models.tasks.hanja.hybrid_conversion import HybridConversion
from hanlex.models.tasks.hanja.spelling_ranker import SpellingRanker
from hanlex.models.transduction.joint_chunks import SourceChunks

_LATER_SETTINGS = {"context": False, "reading_rules": False}  # which the card of an earlier model lacks
_PROBES = 30


class HanjaRunner(HybridConversion, Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        Runner.__init__(self, name, settings, saved)
        self._options = SimpleNamespace(**{**_LATER_SETTINGS, **settings})
        self.set_extra_state(saved.value())
        speller = saved.under("speller")
        self._chunks = SourceChunks(speller.under("joint").value())
        self._beam: UnitBeam = speller.under("joint.search").arrays(UnitBeam)
        self.speller = SpellingRanker(speller.value(), speller.value, self._paths)

    @property
    def options(self) -> Any:
        return self._options

    def probes(self) -> list[Any]:
        """Listed words, their Hanja, and pairs of them: the dictionary lacks most of those, so they are spelt."""
        generator, entries = random.Random(0), list(self.dictionary)
        words, others = (generator.choices(entries, k=_PROBES) for _ in range(2))
        compounds = [word + other for word, other in zip(words, others, strict=True)]
        return [*words[:5], *(self.dictionary[word][0] for word in words[:5]), *compounds]

    def _paths(self, words: list[str]) -> PathArrays:
        return self._beam(*self._chunks.of_words(words), self.settings["beam"], self.settings["margin"])
