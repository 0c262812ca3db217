"""The recommended Hanja converter: the dictionary for listed words, and a trained speller for the rest.

An item of one word is taken for a term, unless it ends in what is more likely a particle. In running text a tagger
finds the nouns, and those that are native, or that the speller finds unlikely, stay in Hangul.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hanlex.core.batching import read_distinct
from hanlex.core.results import Scored
from hanlex.data.records.hanja_entries import HAN_RUN, Entry, Spelling, spellings
from hanlex.data.splits import set_aside
from hanlex.models.analysis import korean_morphemes
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.hanja.converter import Choice, Converter, ConverterSettings
from hanlex.models.tasks.hanja.native_words import native_words, one_syllable_words
from hanlex.models.tasks.hanja.speller import BATCH_SYMBOLS, Speller, Spelt
from hanlex.models.transduction.joint_model import NgramSettings

_SHORTEST_TERM, _LONGEST_TERM = 4, 64  # a shorter unlisted word is more often native than a compound
_OWN_DEV = 2500
_DO = tuple("하해한할함합했")  # the forms of 하다
_NOUN_TAGS = korean_morphemes.NOUNS | korean_morphemes.AFFIXES_AND_ROOTS
# The particles and endings whose syllables all have Hanja readings too. Any other shows itself by having none.
_ENDING = re.compile("(?:에서|에|로서|로|과|와|만|보다|이나|이라|이란|이다|하다|한|할|함|인|임)?[이가은을의도]?$")


@dataclass
class HybridSettings(ConverterSettings, NgramSettings):
    """The speller, and when it is trusted.

    Args:
        beam: How many spellings are ranked.
        particle_cost: A term's last syllables are a particle if spelling them costs more log probability than this.
        term_cost: A term stays in Hangul if it costs more than this for each syllable.
        text_cost: The same for an unlisted word in running text.
    """

    beam: int
    particle_cost: float
    term_cost: float
    text_cost: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 1000, "beam")


class Hybrid(Converter):
    Settings = HybridSettings
    settings: HybridSettings
    adjustable = (*Converter.adjustable, "particle_cost", "term_cost", "text_cost")

    def __init__(self, settings: HybridSettings) -> None:
        super().__init__(settings)
        self.speller = Speller(settings, settings.beam)

    def model_stages(self, words: list[Spelling], dev: Sequence[Entry]) -> Iterator[Stage]:
        """Without dev, some long entries stand in for it, and are counted back in afterwards."""
        terms: dict[str, list[str]] = {}
        for word in spellings(dev, "dev data", needs_hanja=False) if dev else ():
            if word.hangul not in self.dictionary:
                terms.setdefault(word.hangul, []).append(word.hanja)
        rest = words
        if not terms:
            long = [
                term
                for term, spelt in self.dictionary.items()
                if len(term) >= _SHORTEST_TERM and HAN_RUN.fullmatch(spelt[0])
            ]
            terms = {term: self.dictionary[term] for term in set_aside(long, min(len(long) // 10, _OWN_DEV), str)[1]}
            rest = [word for word in words if word.hangul not in terms]
        yield from self.speller.counting_stages("n-gram", rest)
        yield self.speller.weights_stage(terms)
        if len(rest) < len(words):
            yield from self.speller.counting_stages("full n-gram", words)

    def choose(self, texts: Sequence[str], top_k: int) -> list[list[Choice]]:
        as_terms = self._as_terms(texts)
        in_text = iter(self._in_text([text for text, choice in zip(texts, as_terms, strict=True) if not choice]))
        return [[choice] if choice else next(in_text) for choice in as_terms]

    def _as_terms(self, texts: Sequence[str]) -> list[Choice | None]:
        words = [text.strip() for text in texts]
        stems = {
            word: word[: _ENDING.search(word, len(word) - 3).start()]  # type: ignore[union-attr]
            for word in words
            if _SHORTEST_TERM <= len(word) <= _LONGEST_TERM and word not in self.dictionary and self._is_spellable(word)
        }
        spelt = read_distinct([*stems, *stems.values()], self.speller, BATCH_SYMBOLS)
        choices: list[Choice | None] = []
        for text, word in zip(texts, words, strict=True):
            scored = []
            if word in stems:
                if spelt[stems[word]].log_prob - spelt[word].log_prob > self.settings.particle_cost:
                    word = stems[word]
                if -spelt[word].log_prob <= self.settings.term_cost * len(word):
                    scored = spelt[word].spellings
            scored = [] if word in native_words() else self.listed(word) or scored
            start = len(text) - len(text.lstrip())
            choices.append(Choice(start, start + len(word), scored) if scored else None)
        return choices

    def _in_text(self, texts: Sequence[str]) -> list[list[Choice]]:
        analysed = list(map(korean_morphemes.morphemes, texts))
        with_morphemes = zip(texts, analysed, strict=True)
        nouns = self._spell(
            [
                text[morpheme.start : morpheme.end]
                for text, morphemes in with_morphemes
                for morpheme in morphemes
                if morpheme.tag in _NOUN_TAGS
            ]
        )
        likely = {word for word, noun in nouns.items() if -noun.log_prob <= self.settings.text_cost * len(word)}
        spans = [
            list(self._noun_spans(text, morphemes, likely)) for text, morphemes in zip(texts, analysed, strict=True)
        ]
        words = (text[start:end] for text, text_spans in zip(texts, spans, strict=True) for start, end in text_spans)
        spelt = nouns | self._spell([word for word in words if word not in nouns])

        def spellings_of(word: str) -> Scored:
            return spelt[word].spellings if word in spelt else self._standing_alone(word)

        return [
            sorted(
                [
                    *(Choice(start, end, spellings_of(text[start:end])) for start, end in own_spans),
                    *self._other_words(text, morphemes),
                ]
            )
            for text, morphemes, own_spans in zip(texts, analysed, spans, strict=True)
        ]

    def _noun_spans(
        self, text: str, morphemes: list[korean_morphemes.Morpheme], likely: set[str]
    ) -> Iterator[tuple[int, int]]:
        """Runs of noun morphemes: whole if the dictionary has them, and otherwise without their native parts."""

        def is_listed(word: str) -> bool:
            return word in self.dictionary and word not in native_words()

        def groups(chosen: list[korean_morphemes.Morpheme]) -> list[list[korean_morphemes.Morpheme]]:
            return korean_morphemes.adjacent_groups(chosen, text, _LONGEST_TERM, across_spaces=False)

        for run in groups(
            [
                morpheme
                for morpheme in morphemes
                if morpheme.tag in _NOUN_TAGS and text[morpheme.start : morpheme.end] != "들"
            ]
        ):
            if run[-1].end - run[0].start == 1 and text.startswith(_DO, run[0].end):
                continue  # the root of a verb, which is seldom the noun of the same sound
            if is_listed(text[run[0].start : run[-1].end]):
                yield run[0].start, run[-1].end
                continue
            words = [(morpheme, text[morpheme.start : morpheme.end]) for morpheme in run]
            kept = [
                morpheme
                for morpheme, word in words
                if is_listed(word) or (word in likely and word not in native_words())
            ]
            for group in groups(kept):
                whole = text[group[0].start : group[-1].end]
                if is_listed(whole) or self._is_spellable(whole):
                    yield group[0].start, group[-1].end
                else:
                    yield from ((morpheme.start, morpheme.end) for morpheme in group)

    def _other_words(self, text: str, morphemes: list[korean_morphemes.Morpheme]) -> Iterator[Choice]:
        """Listed adverbs and determiners, and the roots of listed verbs in 하다."""
        for start, end, tag in morphemes:
            word = text[start:end]
            if tag in korean_morphemes.MODIFIERS and word not in native_words():
                yield Choice(start, end, self._standing_alone(word))
            elif tag in korean_morphemes.PREDICATES and len(word) > 1 and word.endswith(_DO):
                verbs = self.listed(f"{word[:-1]}하다")
                yield Choice(start, end - 1, [(verb[:-2], score) for verb, score in verbs if verb.endswith("하다")])

    def _standing_alone(self, word: str) -> Scored:
        if len(word) > 1:
            return self.listed(word)
        return [(one_syllable_words()[word], 1.0)] if word in one_syllable_words() else []

    def _is_spellable(self, word: str) -> bool:
        return len(word) <= _LONGEST_TERM and self.speller.syllables.issuperset(word)

    def _spell(self, words: list[str]) -> dict[str, Spelt]:
        """Those that the dictionary lacks and that can be spelt."""
        unlisted = (word for word in words if word not in self.dictionary and self._is_spellable(word))
        return read_distinct(unlisted, self.speller, BATCH_SYMBOLS)
