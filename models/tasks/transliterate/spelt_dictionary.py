"""A pronouncing dictionary cut into pronunciation units, by Oh and Choi's penalties.

From "An English-Korean Transliteration Model Using Pronunciation and Contextual Rules", section 3.2. A letter is
matched with a phoneme or bound to one beside it, and a further phoneme is bound to a letter. Nothing is skipped.
"""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.core.batching import batch_by_size
from hanlex.core.errors import HanlexError
from hanlex.data.resources.cmudict import plain_words
from hanlex.models.layers.alignment import best_shapes, unit_marginals
from hanlex.models.transduction.english import english_sounds
from hanlex.models.transduction.pronunciation_lexicon import pack_entries, unpack_entries
from hanlex.text.vocabulary import Vocabulary, lengths_of

LETTERS = Vocabulary(ascii_lowercase)
CONTINUES = 0  # the sound of a letter that belongs to the unit before it

# A letter bound backward; one matched, with further phonemes bound to it; one matched after letters bound forward.
_SHAPES = [(1, 0), (1, 1), (1, 2), (1, 3), (2, 1), (3, 1)]
# Ties are broken by amounts too small to outweigh a penalty: towards one phoneme a letter, then towards matching
# first and binding backward, as the paper does with "oa" in board.
_ONE_EACH, _EARLY = 0.5, 0.01
_BATCH_CELLS = 2**18

Units = list[tuple[str, tuple[str, ...]]]  # letters, and their phonemes


def penalties(letter: str, phoneme: str) -> tuple[int, int]:
    """For matching and for binding (Table 3)."""
    sounds = english_sounds()
    is_vowel = letter in sounds.vowel_letters
    if phoneme in sounds.similar.get(letter, ()):
        return 0, 0
    if phoneme in sounds.semivowels or (phoneme == "AH" and letter in sounds.syllabic_letters):
        return 30, 30
    if phoneme in sounds.vowels:
        return (0, 0) if is_vowel or letter in sounds.semivowel_letters else (250, 200)
    return (250, 200) if is_vowel else (240, 190)


def align_by_penalties(entries: Sequence[tuple[str, Sequence[str]]], device: torch.device) -> list[Units]:
    """The units of least penalty for each entry; none if a letter would need more than three phonemes."""
    phonemes = Vocabulary(phoneme for _, spoken in entries for phoneme in spoken)
    rows = [[penalties(letter, phoneme) for phoneme in phonemes.entries] for letter in LETTERS.entries]
    table = torch.tensor(rows, dtype=torch.float32, device=device)
    aligned: list[Units] = [[] for _ in entries]
    for batch in batch_by_size([len(word) * (len(spoken) + 1) for word, spoken in entries], _BATCH_CELLS):
        words, spoken = zip(*(entries[index] for index in batch), strict=True)
        arrays = LETTERS.encode(words), phonemes.encode(spoken), lengths_of(words), lengths_of(spoken)
        endings = _best_operations(table, *(torch.as_tensor(array, device=device) for array in arrays))
        for index, ending in zip(batch, endings.tolist(), strict=True):
            aligned[index] = _units(*entries[index], ending)
    return aligned


def _best_operations(
    table: Tensor, letters: Tensor, phonemes: Tensor, letter_counts: Tensor, phoneme_counts: Tensor
) -> Tensor:
    """[batch, letter]: the shape of the operations that end there."""
    match, bind = table[letters.T[:, None], phonemes.T[None]].unbind(3)  # [letter, phoneme, batch]

    def before(costs: Tensor, letters_back: int, phonemes_back: int) -> Tensor:
        """By the letter and the number of phonemes used up: the cost of a cell so far before the latest."""
        moved = functional.pad(costs, (0, 0, phonemes_back + 1, 0, letters_back, 0), value=torch.inf)
        return moved[: len(costs), : costs.shape[1] + 1]

    is_consonant = ~torch.isin(letters.T[:, None], letters.new_tensor(LETTERS.encode([english_sounds().vowel_letters])))
    used_up = torch.arange(match.shape[1] + 1, device=table.device)[:, None]
    costs = [before(bind, 0, 0) - _EARLY * used_up]
    for reads, writes in _SHAPES[1:]:
        cells = [(letter, phoneme) for letter in range(reads) for phoneme in range(writes)]
        options = [
            sum((before(bind, *other) for other in cells if other != cell), before(match, *cell))
            for cell in cells
            if cell[0] == 0
        ]
        costs.append(torch.stack(options).amin(0) + (writes - 1) * _ONE_EACH * (1 + is_consonant))
    best, _ = unit_marginals(-torch.stack(costs, 1), _SHAPES, letter_counts, phoneme_counts, best_only=True)
    return best_shapes(best)


def _units(word: str, phonemes: Sequence[str], ending: list[int]) -> Units:
    units: Units = []
    used = 0
    for end, shape in enumerate(ending, 1):
        if shape == 0:
            units[-1] = units[-1][0] + word[end - 1], units[-1][1]
        elif shape > 0:
            reads, writes = _SHAPES[shape]
            units.append((word[end - reads : end], tuple(phonemes[used : used + writes])))
            used += writes
    return units


class SpeltDictionary(nn.Module):
    """Each word's letters with their sounds. A unit's phonemes are one sound, on its first letter."""

    def __init__(self) -> None:
        super().__init__()
        self.set_extra_state({"sounds": [""], "entries": pack_entries({})})

    def fill(self, dictionary: str, device: torch.device) -> None:
        entries = [
            (word, [phoneme.rstrip("012") for phoneme in spoken])
            for word, spoken in plain_words(dictionary).items()
            if word.isascii()
        ]
        if not entries:
            raise HanlexError(f"{dictionary}: has no word of the letters a to z. Give an English dictionary.")
        aligned = align_by_penalties(entries, device)
        sounds = Vocabulary([(), *sorted({phonemes for units in aligned for _, phonemes in units})])
        coded = (
            "".join([chr(sounds.index[phonemes]).ljust(len(letters), chr(CONTINUES)) for letters, phonemes in units])
            for units in aligned
        )
        self.sounds = [" ".join(phonemes) for phonemes in sounds.entries]
        self.entries = {word: codes for (word, _), codes in zip(entries, coded, strict=True) if codes}

    def get_extra_state(self) -> dict[str, Any]:
        return {"sounds": self.sounds, "entries": pack_entries(self.entries)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.sounds = state["sounds"]
        self.entries = unpack_entries(state["entries"])
