"""The recommended Hanja converter: the dictionary for listed words, and a trained speller for the rest.

An item of one word is taken for a term, unless it ends in what is more likely a particle. In running text a tagger
finds the nouns, and those that are native, or that the speller finds unlikely, stay in Hangul. With `context`, running
text goes to `text_converter.py`, and `homophones.py` chooses among a listed word's spellings.
"""

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import torch

from hanlex.core.batching import read_distinct
from hanlex.core.extras import is_installed
from hanlex.core.results import Scored
from hanlex.data.records.hanja_entries import HAN_RUN, Entry, Spelling, sentence_pairs, spellings
from hanlex.data.splits import set_aside
from hanlex.models.analysis import korean_morphemes
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.hanja.converter import Choice, Converter, ConverterSettings
from hanlex.models.tasks.hanja.homophones import Context, Homophones
from hanlex.models.tasks.hanja.speller import BATCH_SYMBOLS, Speller, Spelt
from hanlex.models.tasks.hanja.spelling_evidence import SpellingEvidence
from hanlex.models.tasks.hanja.text_converter import TextConverter
from hanlex.models.tasks.hanja.text_counts import TextCounts
from hanlex.models.tasks.hanja.text_words import DO, NOUN, NOUN_TAGS, Word
from hanlex.models.tasks.hanja.word_lists import all_native_words, native_words, one_syllable_words, proper_names
from hanlex.models.transduction.joint_model import NgramSettings

logger = logging.getLogger(__name__)

_SHORTEST_TERM, _LONGEST_TERM = 4, 64  # a shorter unlisted word is more often native than a compound
_OWN_DEV = 2500
_SURE = 0.95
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
        context: Choose homophones by frequency and context, and learn from sentences. Otherwise the first listed wins.
    """

    beam: int
    particle_cost: float
    term_cost: float
    text_cost: float
    context: bool = False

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
        self.evidence = SpellingEvidence()
        self.text_counts = TextCounts()

    def stages(self, train: Sequence[Entry], dev: Sequence[Entry]) -> Iterator[Stage]:
        yield from super().stages(train, dev)
        if self.settings.context and (sentences := sentence_pairs(train)):
            yield once("running text", lambda: self._count_text(sentences))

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
        if self.settings.context:
            yield once("homophones", lambda: setattr(self, "evidence", SpellingEvidence.of(words, self.dictionary)))

    def _count_text(self, sentences: list[tuple[str, str]]) -> None:
        if not is_installed("kiwipiepy"):
            logger.warning('Without Kiwi the sentences give only their words. To learn more, install "hanlex[korean]".')
            return
        with torch.no_grad():
            self.text_counts = self._text_converter().count(sentences)

    def choose(self, texts: Sequence[str], top_k: int) -> list[list[Choice]]:
        as_terms = self._as_terms(texts)
        running = [text for text, choice in zip(texts, as_terms, strict=True) if not choice]
        if self.settings.context:
            in_text = iter(self._text_converter().choose(running, self._homophones(), self.text_counts))
        else:
            in_text = iter(self._in_text(running))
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
                if scored and self.settings.context and self._needs_tagger(word, scored[0][0]):
                    scored = []
            is_native = word in (all_native_words() if self.settings.context else native_words())
            scored = [] if is_native else self._as_listed_term(word) or scored
            start = len(text) - len(text.lstrip())
            choices.append(Choice(start, start + len(word), scored) if scored else None)
        return choices

    def _needs_tagger(self, term: str, spelling: str) -> bool:
        """The speller knows nothing of where a loanword ends (아메리카奴), nor of the listed names (三性電子)."""
        if not HAN_RUN.fullmatch(spelling):
            return True
        name = proper_names().get(term[:2])
        if name is None or spelling.startswith(name):
            return False
        return any(hanja == name and share > _SURE for hanja, share in self._as_listed_term(term[:2]))

    def _as_listed_term(self, word: str) -> Scored:
        if not self.settings.context or len(word) == 1 or word not in self.dictionary:
            return self.listed(word)
        return self._homophones()(Word(0, len(word), word, NOUN), Context())

    def _homophones(self) -> Homophones:
        return Homophones(self.dictionary, self.evidence, self.text_counts)

    def _text_converter(self) -> TextConverter:
        return TextConverter(self.dictionary, self._spell, self.settings.text_cost)

    def _in_text(self, texts: Sequence[str]) -> list[list[Choice]]:
        """Without context."""
        analysed = list(map(korean_morphemes.morphemes, texts))
        with_morphemes = zip(texts, analysed, strict=True)
        nouns = self._spell(
            [
                text[morpheme.start : morpheme.end]
                for text, morphemes in with_morphemes
                for morpheme in morphemes
                if morpheme.tag in NOUN_TAGS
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
                if morpheme.tag in NOUN_TAGS and text[morpheme.start : morpheme.end] != "들"
            ]
        ):
            if run[-1].end - run[0].start == 1 and text.startswith(DO, run[0].end):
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
            elif tag in korean_morphemes.PREDICATES and len(word) > 1 and word.endswith(DO):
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

    def get_extra_state(self) -> dict[str, Any]:
        learnt = {"evidence": vars(self.evidence), "text_counts": vars(self.text_counts)}
        return super().get_extra_state() | (learnt if self.settings.context else {})

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self.evidence = SpellingEvidence(**state.get("evidence", {}))
        self.text_counts = TextCounts(**state.get("text_counts", {}))
