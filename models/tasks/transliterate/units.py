"""Transliteration and back-transliteration with Lin, Wu and Chang's unit model (their equations 2 and 4).

One model serves both. A name in the Latin script is transliterated, and a name in the other is traced back.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.results import Ranking, Scored
from hanlex.data.records.pairs import Pair, latin_first, reversed_pairs
from hanlex.models.layers.lattice import ArcTable, Step, best_paths
from hanlex.models.layers.ngram import NgramModel
from hanlex.models.layers.paths import Paths
from hanlex.models.stages import Counting, Stage
from hanlex.models.tasks.transliterate.name_method import NameMethod, NameSettings
from hanlex.models.transduction.label_table import LabelTable
from hanlex.models.transduction.name_knowledge import NameKnowledge
from hanlex.models.transduction.name_speller import NameSpeller
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.unit_model import UnitModel, UnitSettings
from hanlex.models.transduction.word_lattices import Unit
from hanlex.models.transduction.word_pairs import learn_format
from hanlex.text import hangul
from hanlex.text.unicode import main_script
from hanlex.text.vocabulary import lengths_of

_CHOICES_FORWARD, _CHOICES_BACK = 6, 24
_SILENT_LETTER = -20.0  # for a letter that was never a unit alone
_WORD_MODEL_ORDER = 3
_BEAM, _BATCH_PAIRS = 16, 512


@dataclass
class UnitsSettings(UnitSettings, NameSettings):
    """The unit model, and names."""

    def __post_init__(self) -> None:
        UnitSettings.__post_init__(self)
        NameSettings.__post_init__(self)


class Units(NameMethod):
    Settings = UnitsSettings
    search_symbols = 2**10

    def __init__(self, settings: UnitsSettings) -> None:
        super().__init__(settings)
        self.model = UnitModel(settings)
        self.forward_arcs, self.back_arcs = ArcTable(), ArcTable()
        self._formats: list[NameFormat] = []
        self._set_targets([[], []])

    def stages(self, train: Sequence[Pair], dev: Sequence[Pair]) -> Iterator[Stage]:
        train = latin_first(train)
        name_format, words = learn_format(train)
        self._formats = [name_format, learn_format(reversed_pairs(train), report=False)[0]]
        self.name_format = name_format
        self.read_own_files()
        pairs = [(source, hangul.from_jamo(target)) for source, target in words]
        yield self.model.stage(pairs)

        aligned: list[list[Unit]] = []
        yield Counting(
            name="word model",
            batches=lambda: [
                np.arange(start, min(start + _BATCH_PAIRS, len(pairs))) for start in range(0, len(pairs), _BATCH_PAIRS)
            ],
            count=lambda rows: list(filter(None, map(_voiced, self.model.align([pairs[row] for row in rows])))),
            accumulate=aligned.extend,
            update=lambda: self._make_tables(aligned),
        )

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        forward, back = self._formats
        goes_back = [
            isinstance(item, str) and main_script([item]) == forward.target_script != back.target_script
            for item in items
        ]
        backwards = NameSpeller(back, NameKnowledge(), {}, partial(self._read, 1), self.search_symbols)
        results = [
            iter(speller([item for item, way in zip(items, goes_back, strict=True) if way == direction], top_k))
            for direction, speller in enumerate([self.speller(top_k), backwards])
        ]
        return [next(results[way]) for way in goes_back]

    def spell_words(self, words: list[str], origin: str, top_k: int) -> list[Scored]:
        return self._read(0, words, origin, top_k)

    def _read(self, direction: int, words: list[str], origin: str, top_k: int) -> list[Scored]:
        beam, words = max(_BEAM, 2 * top_k), list(map(hangul.from_jamo, words))
        lengths, labels = self.tensor(lengths_of(words)), self.tensor(self._token_labels[direction])
        if direction == 0:
            paths = best_paths(self.forward_arcs(words, _CHOICES_FORWARD), lengths, beam)
        else:
            start = int(self.word_model.initial_state())
            arcs = self.back_arcs(words, _CHOICES_BACK)
            paths = best_paths(arcs, lengths, beam, self._word_model_step(labels), start, closing=True)
        return self._labels[direction].rank(
            *Paths(labels[paths.labels], paths.scores).arrays(), self._formats[direction], top_k
        )

    def _word_model_step(self, labels: Tensor) -> Step:
        """The paper leaves P(w) open. Here it is a trigram model over the word's units."""
        tokens = functional.pad(labels[1:], (1, 0), value=self.word_model.end)
        return lambda states, arcs: self.word_model.step(states, tokens[arcs])

    def _make_tables(self, aligned: list[list[Unit]]) -> None:
        model = self.model
        probs = model.smoothed(torch.arange(len(model.units), device=self.device), model.characters.entries)
        seen = model.counts.nonzero().tolist()
        scores = probs[model.counts > 0].log().tolist()
        forward = [
            (model.units.entries[u], model.characters.entries[c], s) for (u, c), s in zip(seen, scores, strict=True)
        ]
        forward += [(letter, "", _SILENT_LETTER) for letter in self._formats[0].alphabet if letter not in model.units]
        forward.sort(key=lambda entry: (entry[0], -entry[2]))

        pairs = Counter(unit for units in aligned for unit in units)
        alone = Counter(unit.source for units in aligned for unit in units)
        by_count = sorted(pairs, key=lambda unit: (unit.target, -pairs[unit], unit.source))
        back = [(unit.target, unit.source, float(np.log(pairs[unit] / alone[unit.source]))) for unit in by_count]

        for table, entries in ((self.forward_arcs, forward), (self.back_arcs, back)):
            table.fill([chunk for chunk, _, _ in entries], [score for _, _, score in entries])
        self._set_targets([[hangul.to_jamo(target) for _, target, _ in entries] for entries in (forward, back)])
        sequences = [[hangul.to_jamo(unit.source) for unit in units] for units in aligned]
        self.word_model.accumulate(self.tensor(self._labels[1].encode(sequences)), self.tensor(lengths_of(sequences)))
        self.word_model.update()

    def _set_targets(self, targets: list[list[str]]) -> None:
        """What each arc writes, forward and back."""
        self._targets, self._labels = targets, list(map(LabelTable, targets))
        self._token_labels = [
            labels.encode([["", *texts]])[0] for labels, texts in zip(self._labels, targets, strict=True)
        ]
        with self.device:
            self.word_model = NgramModel(_WORD_MODEL_ORDER, len(self._labels[1]))

    def get_extra_state(self) -> dict[str, Any]:
        return {"formats": list(map(asdict, self._formats)), "targets": self._targets}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._formats = [NameFormat(**saved) for saved in state["formats"]]
        self.name_format = self._formats[0]
        self._set_targets(state["targets"])


def _voiced(units: list[Unit]) -> list[Unit]:
    """With silent units joined to a neighbour, since going back has only the characters to start from."""
    joined: list[Unit] = []
    for unit in units:
        if joined and not (unit.target and joined[-1].target):
            joined[-1] = Unit(joined[-1].source + unit.source, joined[-1].target + unit.target)
        else:
            joined.append(unit)
    return joined
