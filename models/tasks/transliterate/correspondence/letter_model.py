"""Oh and Choi's "An Ensemble of Grapheme and Phoneme for Machine Transliteration" (2005).

One classifier gives each letter of an unlisted word its phonemes. A second gives each letter its target symbols,
from a window of the letters, their phonemes, the classes of both, and the symbols already written.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.batching import read_distinct
from hanlex.data.splits import set_aside
from hanlex.models.layers.paths import Paths
from hanlex.models.learners import Cases, LearnerSettings
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.transliterate.correspondence.window_tagger import WindowTagger, search
from hanlex.models.tasks.transliterate.spelt_dictionary import LETTERS, SpeltDictionary
from hanlex.models.tasks.transliterate.transliterator import Corpus, Transliterator, TransliteratorSettings
from hanlex.models.transduction.english import english_sounds
from hanlex.models.transduction.word_lattices import letter_targets, source_of
from hanlex.text.vocabulary import Vocabulary, code_points, lengths_of, pad

GRAPHEMES, PHONEMES = (0, 1), (2, 3)  # feature types: the symbol and its class
_VIEWS: dict[str, list[tuple[int, ...]]] = {
    "correspondence": [GRAPHEMES + PHONEMES],
    "grapheme": [GRAPHEMES],
    "phoneme": [PHONEMES],
    "interpolated": [GRAPHEMES, PHONEMES],
}
_CONSONANT, _VOWEL, _SEMIVOWEL, _SILENCE = range(1, 5)


@dataclass
class CorrespondenceSettings(TransliteratorSettings, LearnerSettings):
    """The two component functions.

    Args:
        view: The paper's model, or one of those that it is compared with.
        window: Letters on each side.
        pronunciations: "cmudict", or a file in its format.
        estimation_entries: How many of its entries the pronunciation estimator learns from, if not all.
    """

    view: Literal["correspondence", "grapheme", "phoneme", "interpolated"]
    window: int
    pronunciations: str
    estimation_entries: int | None

    def __post_init__(self) -> None:
        TransliteratorSettings.__post_init__(self)
        LearnerSettings.__post_init__(self)
        require_between(self, 1, 10, "window")
        require_between(self, 1, 10**9, "estimation_entries")


class Correspondence(Transliterator):
    Settings = CorrespondenceSettings
    settings: CorrespondenceSettings
    pronouncer: WindowTagger

    def __init__(self, settings: CorrespondenceSettings) -> None:
        super().__init__(settings)
        self.dictionary = SpeltDictionary()
        self._sounds = 0

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        settings, words = self.settings, [source_of(units) for units in corpus.train]
        if not self._sounds:  # a resumed run may have the taggers already
            if settings.view != "grapheme":
                self.dictionary.fill(settings.pronunciations, self.device)
            self._build(len(self.dictionary.sounds))

        def pronunciation_cases() -> Cases:
            entries = list(self.dictionary.entries)
            _, listed = set_aside(entries, settings.estimation_entries or len(entries), str)
            lengths = self.tensor(lengths_of(listed))
            sounds = self._sound_table([self.dictionary.entries[word] for word in listed])
            return self.pronouncer.cases(self._letter_streams(listed, LETTERS), sounds, lengths)

        streams = cache(lambda: self._streams(words))

        def target_cases(tagger: WindowTagger) -> Cases:
            labels = self.labels.encode([letter_targets(units) for units in corpus.train])
            return tagger.cases(streams(), self.tensor(labels), self.tensor(lengths_of(words)))

        if self.dictionary.entries:
            yield self.pronouncer.learner.stage("pronunciation", pronunciation_cases)
        for number, tagger in enumerate(self._writers, 1):
            yield tagger.learner.stage(f"targets {number}", partial(target_cases, tagger))

    def search(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        return search(self._writers, self._streams(words), self.tensor(lengths_of(words)), beam)

    @torch.no_grad()
    def _streams(self, words: Sequence[str]) -> Tensor:
        """[words, letter, 4]: graphemes, their classes, phonemes, and theirs."""
        graphemes = self._letter_streams(words, Vocabulary(self.name_format.alphabet))
        listed = self.dictionary.entries
        if not listed:
            return graphemes

        def estimate(unlisted: list[str]) -> list[str]:
            paths = search(
                [self.pronouncer], self._letter_streams(unlisted, LETTERS), self.tensor(lengths_of(unlisted)), 1
            )
            return [
                "".join(map(chr, row[: len(word)]))
                for word, row in zip(unlisted, paths.labels[:, 0].tolist(), strict=True)
            ]

        estimated = read_distinct((word for word in words if word not in listed), estimate, self.search_symbols)
        sounds = self._sound_table([listed.get(word) or estimated[word] for word in words]) + 1
        classes = sounds.new_tensor([0, *map(_sound_class, self.dictionary.sounds)])
        return torch.cat([graphemes, torch.stack([sounds, classes[sounds]], 2)], 2)

    def _letter_streams(self, words: Sequence[str], alphabet: Vocabulary[str]) -> Tensor:
        vowels = english_sounds().vowel_letters
        classes = np.array([_VOWEL if letter in vowels else _CONSONANT for word in words for letter in word])
        return self.tensor(np.stack([alphabet.encode(words) + 1, pad(classes, lengths_of(words)).clip(min=0)], 2))

    def _sound_table(self, coded: Sequence[str]) -> Tensor:
        return self.tensor(pad(code_points("".join(coded)), lengths_of(coded)))

    def _build(self, sounds: int) -> None:
        settings, self._sounds = self.settings, sounds
        self.pronouncer = WindowTagger(settings, sounds, GRAPHEMES, settings.window)
        self._writers = [
            WindowTagger(settings, len(self.labels), view, settings.window) for view in _VIEWS[settings.view]
        ]
        self.writers = nn.ModuleList(self._writers)

    def get_extra_state(self) -> dict[str, Any]:
        return super().get_extra_state() | {"sounds": self._sounds}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        if state["sounds"]:
            self._build(state["sounds"])


def _sound_class(sound: str) -> int:
    phonemes, known = set(sound.split()), english_sounds()
    if not phonemes:
        return _SILENCE
    return _VOWEL if phonemes & known.vowels else _SEMIVOWEL if phonemes & known.semivowels else _CONSONANT
