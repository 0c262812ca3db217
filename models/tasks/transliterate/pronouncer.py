"""Aligning a pronouncing dictionary letter by letter, and keeping it in the model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from torch import nn

from hanlex.data.resources.cmudict import plain_words
from hanlex.models.layers.alignment import UnitAligner
from hanlex.models.stages import Stage
from hanlex.models.transduction.pronunciation_lexicon import Lexicon, pack_entries, unpack_entries
from hanlex.models.transduction.word_lattices import WordLattices, unit_shapes
from hanlex.text.vocabulary import Vocabulary

_PHONEMES_A_LETTER = 2  # x is K S
_SIZE_PENALTY = 0.3
_EM_ENTRIES, _EM_PASSES = 10_000, 6  # more of either changes hardly an alignment
_RARE_SOUND = 1 / 50_000  # sounds rarer than this, as a share of all letters, are not told apart
_LEAST_COVERAGE = 0.01  # of the training words; below it the dictionary is for another language


class Pronouncer(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.aligner = UnitAligner(_SIZE_PENALTY)
        self.lexicon = Lexicon({})

    @property
    def sounds(self) -> int:
        return ord(max("".join(self.lexicon.sounds.values()), default="\0"))

    def stages(self, dictionary: str | None, words: Sequence[str]) -> Iterator[Stage]:
        """`dictionary` is "cmudict", the path of a file in its format, or None."""
        if dictionary is None:
            return
        entries = plain_words(dictionary)
        if sum(word in entries for word in words) < _LEAST_COVERAGE * len(words):
            return
        phonemes = Vocabulary(phoneme for spoken in entries.values() for phoneme in spoken)
        letter_for = {phoneme: chr(number) for phoneme, number in phonemes.index.items()}
        pairs = [(word, "".join(map(letter_for.__getitem__, spoken))) for word, spoken in entries.items()]
        lattices = WordLattices(pairs, unit_shapes(1, _PHONEMES_A_LETTER))
        sample = pairs[:: max(len(pairs) // _EM_ENTRIES, 1)]
        yield lattices.em_stage("pronunciations", self.aligner, sample, _EM_PASSES)

        if not self.lexicon.sounds:  # a resumed run may have it already
            aligned = lattices.align(self.aligner, pairs)
            counts = Counter(unit.target for units in aligned for unit in units)
            common = sorted(sound for sound, count in counts.items() if count > _RARE_SOUND * counts.total())
            code = dict.fromkeys(counts, chr(1)) | {sound: chr(number) for number, sound in enumerate(common, 2)}
            coded = ("".join([code[unit.target] for unit in units]) for units in aligned)
            self.lexicon = Lexicon({word: sounds for word, sounds in zip(entries, coded, strict=True) if sounds})

    def get_extra_state(self) -> dict[str, Any]:
        return pack_entries(self.lexicon.sounds)

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.lexicon = Lexicon(unpack_entries(state))
