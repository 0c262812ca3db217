"""The model of Lin, Wu and Chang's "Word-Transliteration Alignment" (2003).

A word is cut into transliteration units of up to six letters, and each becomes one character or none,
independently. The probabilities come from Viterbi EM, started from the Dice similarity of letters and pinyin.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

import numpy as np
import torch
from anyascii import anyascii
from torch import Tensor, nn
from torch.nn import functional

from hanlex.core.batching import batch_by_size
from hanlex.models.layers.alignment import best_shapes, unit_marginals
from hanlex.models.layers.span_match import MATCH, SILENT, SKIP
from hanlex.models.method import require_between
from hanlex.models.stages import Counting
from hanlex.models.transduction.english import english_sounds
from hanlex.models.transduction.word_lattices import Unit, cut_into_units
from hanlex.text.han import romanized
from hanlex.text.vocabulary import Vocabulary, lengths_of

NOTHING = ""  # the character of a silent unit
_LETTERS = Vocabulary(ascii_lowercase)
_INITIAL = re.compile("[cszpt]h|.?")
_NO_SIMILARITY, _SILENT_SIMILARITY = 0.01, 0.2  # Dice gives zero for both; the second counts for each letter
_TIE_BREAK = 0.01
_UNSEEN = -30.0  # keeps every pair alignable
_PADDING_SKIPS = 10  # before and after a training pair, to stand for a sentence
_GOOD_TURING_BELOW = 5
_BATCH_CELLS = 2**15

Pairs = Sequence[tuple[str, str]]


@dataclass
class UnitSettings:
    """The unit model.

    Args:
        longest_unit: In letters.
        passes: Of Viterbi EM, the first of them by Dice similarity.
        initial_weight: The weight of the initial-to-initial model beside the Good-Turing estimate.
    """

    longest_unit: int
    passes: int
    initial_weight: float

    def __post_init__(self) -> None:
        require_between(self, 1, 12, "longest_unit")
        require_between(self, 1, 1000, "passes")
        require_between(self, 0, 1, "initial_weight")


def initial_of(letters: str) -> str:
    return _INITIAL.findall(letters)[0]


class UnitModel(nn.Module):
    counts: Tensor  # [units, characters]
    trigrams: Tensor  # [3, 3, 3] log probabilities of match types
    good_turing: Tensor  # [units, characters + 1] P(character | unit); the last is for any unseen character
    initial_probs: Tensor  # [units, initials + 1] P(the character's initial | the unit's); the last is for unseen ones

    def __init__(self, settings: UnitSettings) -> None:
        super().__init__()
        self.settings = settings
        self._shapes = [(size, writes) for writes in (1, 0) for size in range(1, settings.longest_unit + 1)]
        for name in ("counts", "trigrams", "good_turing", "initial_probs"):
            self.register_buffer(name, torch.empty(0), persistent=False)
        self.set_extra_state({"units": [], "types": []})

    def stage(self, pairs: Pairs) -> Counting:
        units, types = Counter[Unit](), Counter[tuple[int, ...]]()

        def accumulate(paths: list[list[Unit]]) -> None:
            for aligned in filter(None, paths):
                units.update(aligned)
                path = [SKIP, SKIP, *(MATCH if unit.target else SILENT for unit in aligned), SKIP, SKIP]
                types.update(zip(path, path[1:], path[2:], strict=False))
                types[SKIP, SKIP, SKIP] += 2 * (_PADDING_SKIPS - 2)

        def update() -> None:
            self.set_extra_state({"units": _count_rows(units), "types": _count_rows(types)})
            units.clear()
            types.clear()

        batches = list(map(np.array, batch_by_size([len(word) * len(text) for word, text in pairs], _BATCH_CELLS)))
        return Counting(
            name="units",
            batches=lambda: batches,
            count=lambda rows: self.align([pairs[row] for row in rows]),
            accumulate=accumulate,
            update=update,
            passes=self.settings.passes,
        )

    def align(self, pairs: Pairs) -> list[list[Unit]]:
        """The E step: each pair's Viterbi path."""
        words, texts = zip(*pairs, strict=True)
        matches, silences = self._estimates(words, texts) if len(self.units) else self._similarities(words, texts)
        matches = functional.pad(matches, (1, 0), value=-math.inf)
        scores = torch.cat([matches, silences[..., None].expand_as(matches)], 2).permute(1, 2, 3, 0).contiguous()
        lengths = self.tensor(lengths_of(words)), self.tensor(lengths_of(texts))
        path, _ = unit_marginals(scores, self._shapes, *lengths, best_only=True)
        return [
            cut_into_units(*pair, ending, self._shapes)
            for pair, ending in zip(pairs, best_shapes(path).tolist(), strict=True)
        ]

    def unit_ids(self, words: Sequence[str]) -> Tensor:
        """[words, letter, size - 1]"""
        return self.tensor(self.units.encode_substrings(words, self.settings.longest_unit))

    def smoothed(self, units: Tensor, characters: Sequence[str]) -> Tensor:
        """[units, characters]: P(character | unit), interpolated as in section 3.1."""
        by_character = self.good_turing[units][:, self.tensor(self.characters.encode([characters])[0])]
        by_initial = self.initial_probs[units][:, self.initial_ids(characters)]
        return torch.lerp(by_character, by_initial, self.settings.initial_weight)

    def initial_ids(self, characters: Sequence[str]) -> Tensor:
        return self.tensor(self._initials.encode([[_character_initial(character) for character in characters]])[0])

    def tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.counts.device)

    def _similarities(self, words: Sequence[str], texts: Sequence[str]) -> tuple[Tensor, Tensor]:
        """Equation 8: Dice's coefficient of a unit's letters and a character's romanisation."""
        characters = Vocabulary("".join(texts))
        spelt = self._letter_counts(list(map(sound_of, characters.entries))).sum(1)
        spelt = spelt[self.tensor(characters.encode(texts))].byte()  # [batch, character, letter of the alphabet]
        plain = ["".join((anyascii(letter) + " ")[0] for letter in word).lower() for word in words]
        running = self._letter_counts(plain).cumsum(1)
        sizes = torch.arange(1, self.settings.longest_unit + 1, device=running.device)
        earlier = torch.stack([functional.pad(running, (0, 0, size, 0))[:, :-size] for size in sizes.tolist()], 2)
        common = torch.minimum((running[:, :, None] - earlier).byte()[:, :, :, None], spelt[:, None, None]).sum(4)
        dice = 2 * common / (sizes[:, None] + spelt.sum(2)[:, None, None])
        # Dice cannot tell ri-var from riv-ar. A syllable more often starts with a consonant.
        is_vowel = self.tensor(Vocabulary(english_sounds().vowel_letters).encode(plain)) >= 0
        opens_badly = torch.stack(
            [functional.pad(is_vowel, (size - 1, 0))[:, : dice.shape[1]] for size in sizes.tolist()], 2
        )
        matches = dice.clamp(min=_NO_SIMILARITY).log() - _TIE_BREAK * opens_badly[..., None]
        return matches, (sizes * math.log(_SILENT_SIMILARITY)).expand(dice.shape[:3])

    def _letter_counts(self, words: Sequence[str]) -> Tensor:
        return functional.one_hot(self.tensor(_LETTERS.encode(words)) + 1, len(_LETTERS) + 1)[..., 1:]

    def _estimates(self, words: Sequence[str], texts: Sequence[str]) -> tuple[Tensor, Tensor]:
        """Equation 9: relative frequencies."""
        table = functional.pad((self.counts / self.counts.sum(1, keepdim=True)).log(), (0, 1, 0, 1), value=-math.inf)
        units, characters = self.unit_ids(words), self.tensor(self.characters.encode(texts))
        return table[units[..., None], characters[:, None, None]].clamp(min=_UNSEEN), table[units, 0].clamp(min=_UNSEEN)

    def get_extra_state(self) -> dict[str, Any]:
        return self._state

    def set_extra_state(self, state: dict[str, Any]) -> None:
        """Counts of [unit, character, count] and of [three match types, count]. The tables follow from them."""
        self._state = state
        self.units = Vocabulary[str](unit for unit, _, _ in state["units"])
        self.characters = Vocabulary([NOTHING, *(character for _, character, _ in state["units"])])
        self._initials = Vocabulary(map(_character_initial, self.characters.entries))
        if not state["units"]:
            return
        counts = np.zeros((len(self.units), len(self.characters)), np.float32)
        types = np.full((3, 3, 3), 0.5, np.float32)
        for unit, character, count in state["units"]:
            counts[self.units.index[unit], self.characters.index[character]] = count
        for *kinds, count in state["types"]:
            types[*kinds] += count
        self.counts, self.trigrams = self.tensor(counts), self.tensor(np.log(types / types.sum(2, keepdims=True)))
        self.good_turing = _good_turing(self.counts)
        by_initial = self.counts.new_zeros(len(self.units), len(self._initials) + 1)
        by_initial.index_add_(1, self.initial_ids(self.characters.entries), self.counts)
        pooled = _pool_rows(by_initial, list(map(initial_of, self.units.entries)))
        self.initial_probs = pooled / pooled.sum(1, keepdim=True)


def _count_rows(seen: Counter[Any]) -> list[list[Any]]:
    return [[*key, seen[key]] for key in sorted(seen)]


def _pool_rows(table: Tensor, classes: Sequence[str]) -> Tensor:
    """Each row replaced by the sum of the rows of its class."""
    ids = torch.as_tensor(Vocabulary(classes).encode([classes])[0], device=table.device)
    return torch.zeros_like(table).index_add_(0, ids, table)[ids]


def sound_of(character: str) -> str:
    """Its romanisation: empty for a silent unit's character, and a space for one that has none."""
    return romanized(character) or " " if character else NOTHING


def _character_initial(character: str) -> str:
    return initial_of(sound_of(character))


def _good_turing(counts: Tensor) -> Tensor:
    """Small counts are discounted, and what a unit loses goes evenly to the characters that it was not seen with."""
    seen = counts[counts > 0].long().bincount(minlength=_GOOD_TURING_BELOW + 1).tolist()
    adjusted = counts.clone()
    for count in range(1, _GOOD_TURING_BELOW):
        estimate = (count + 1) * seen[count + 1] / max(seen[count], 1)
        adjusted[counts == count] = estimate if 0 < estimate < count else count - 0.5
    probs = functional.pad(adjusted / counts.sum(1, keepdim=True), (0, 1))
    unseen = (1 - probs.sum(1, keepdim=True)).clamp(min=1e-6) / (probs == 0).sum(1, keepdim=True)
    return torch.where(probs > 0, probs, unseen)
