"""Oh and Choi's "An English-Korean Transliteration Model Using Pronunciation and Contextual Rules" (2002).

A word's pronunciation comes from a dictionary, from the two words that it is made of, or from an estimator for
its origin. Rules then write the phonemes in Hangul. The training pairs only show how names are written.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from string import ascii_lowercase
from typing import Any

from torch import nn

from hanlex.core.errors import HanlexError
from hanlex.core.results import Scored
from hanlex.data.records.pairs import Pair
from hanlex.models.stages import Stage
from hanlex.models.tasks.transliterate.name_method import NameMethod, NameSettings
from hanlex.models.tasks.transliterate.rules.estimator import Estimator, unit_spans
from hanlex.models.tasks.transliterate.rules.sound_rules import Sound, SoundRules, read_rules
from hanlex.models.tasks.transliterate.spelt_dictionary import SpeltDictionary
from hanlex.models.transduction.english import is_greek
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.word_pairs import learn_format
from hanlex.text.unicode import main_script

_SHORTEST_PART = 3  # the dictionary lists nearly every pair of letters as a word
_BEAM = 10

Pronunciation = list[list[Sound]]  # one list for each part of a compound


@dataclass
class RulesSettings(NameSettings):
    """The dictionary, the rules, and the three components that the paper ablates.

    Args:
        pronunciations: "cmudict", or a file in its format.
        rules: Rules of your own, in place of those that come with hanlex.
        compounds: Look an unlisted word up as two listed ones.
        greek: Treat words with Greek affixes apart.
        contextual: Apply the contextual rules before the standard ones.
    """

    pronunciations: str
    rules: str | None
    compounds: bool
    greek: bool
    contextual: bool


class Rules(NameMethod):
    Settings = RulesSettings
    settings: RulesSettings
    adjustable = (*NameMethod.adjustable, "compounds", "greek", "contextual")

    def __init__(self, settings: RulesSettings) -> None:
        super().__init__(settings)
        self.dictionary = SpeltDictionary()
        self._estimators = {origin: Estimator() for origin in ("english", "greek", "any")}
        self.estimators = nn.ModuleDict(self._estimators)

    def stages(self, train: Sequence[Pair], dev: Sequence[Pair]) -> Iterator[Stage]:
        name_format, _ = learn_format(train)
        if (main_script(name_format.alphabet), name_format.target_script) != ("LATIN", "HANGUL"):
            raise HanlexError("transliterate/rules writes English in Hangul only. For other pairs use transliterate.")
        self.name_format = replace(name_format, alphabet=ascii_lowercase)
        self.read_own_files()
        self._rule_text = read_rules(self.settings.rules)
        self.rules = SoundRules(self._rule_text, self.settings.rules or "the built-in rules")
        self.dictionary.fill(self.settings.pronunciations, self.device)
        for origin, estimator in self._estimators.items():
            listed = self.dictionary.entries
            entries = {word: codes for word, codes in listed.items() if origin in ("any", _origin(word))}
            yield from estimator.stages(origin, entries or listed, len(self.dictionary.sounds))

    def spell_words(self, words: list[str], origin: str, top_k: int) -> list[Scored]:
        return [self._write(*pair)[:top_k] for pair in zip(words, self.pronounce(words), strict=True)]

    def pronounce(self, words: Sequence[str]) -> list[list[tuple[Pronunciation, float]]]:
        """Each word's pronunciations with their probabilities, best first."""
        pronunciations = {
            word: [([self._sounds(part, list(map(ord, self.dictionary.entries[part]))) for part in parts], 1.0)]
            for word in words
            if (parts := self.listed_parts(word))
        }
        for origin, estimator in self._estimators.items():
            unlisted = [word for word in words if word not in pronunciations and origin == self._class_of(word)]
            if unlisted:
                paths = estimator(unlisted, _BEAM)
                shares = paths.scores.softmax(1).nan_to_num(0.0).tolist()
                for word, labels, row in zip(unlisted, paths.labels.tolist(), shares, strict=True):
                    likely = [(codes, share) for codes, share in zip(labels, row, strict=True) if share > 1e-4]
                    pronunciations[word] = [
                        ([self._sounds(word, codes[: len(word)])], share) for codes, share in likely
                    ]
        return [pronunciations[word] for word in words]

    def listed_parts(self, word: str) -> list[str]:
        """The word itself, or the most even pair of listed words that make it, or nothing."""
        listed = self.dictionary.entries
        if word in listed:
            return [word]
        cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1) if self.settings.compounds else ()
        pairs = ([word[:cut], word[cut:]] for cut in cuts if word[:cut] in listed and word[cut:] in listed)
        return max(pairs, key=lambda pair: min(map(len, pair)), default=[])

    def _class_of(self, word: str) -> str:
        return _origin(word) if self.settings.greek else "any"

    def _sounds(self, word: str, codes: list[int]) -> list[Sound]:
        names = self.dictionary.sounds
        return [
            Sound(word[start:end], phoneme)
            for start, end in unit_spans(codes)
            for phoneme in names[codes[start]].split()
        ]

    def _write(self, word: str, pronunciations: list[tuple[Pronunciation, float]]) -> Scored:
        """The best pronunciation decides the first spelling, so a spelling scores what its best one does."""
        sections = ("greek", "standard", "contextual") if self.settings.contextual else ("greek", "standard")
        # As in the paper's flow chart, only a word that had to be estimated is tested for its origin.
        greek = self._class_of(word) == "greek" and not self.listed_parts(word)
        texts = self.name_format.spell([self.rules.convert(parts, sections, greek) for parts, _ in pronunciations])
        scores: dict[str, float] = {}
        for text, (_, share) in zip(texts, pronunciations, strict=True):
            scores.setdefault(text, share)
        return [(text, score) for text, score in scores.items() if text]

    def get_extra_state(self) -> dict[str, Any]:
        return {"name_format": asdict(self.name_format), "rules": self._rule_text}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.name_format = NameFormat(**state["name_format"])
        self._rule_text, self.rules = state["rules"], SoundRules(state["rules"])


def _origin(word: str) -> str:
    return "greek" if is_greek(word) else "english"
