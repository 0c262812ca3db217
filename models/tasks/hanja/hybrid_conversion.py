"""Which spans `hanja/hybrid` converts, and into what. The method and its runner share this."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from hanlex.core.batching import read_distinct
from hanlex.core.results import Scored
from hanlex.data.records.hanja_entries import HAN_RUN
from hanlex.models.analysis import korean_morphemes
from hanlex.models.tasks.hanja.conversion import Choice, Conversion
from hanlex.models.tasks.hanja.homophones import Context, Homophones
from hanlex.models.tasks.hanja.spelling_evidence import SpellingEvidence
from hanlex.models.tasks.hanja.spelling_ranker import BATCH_SYMBOLS, Spelt, WordSpeller
from hanlex.models.tasks.hanja.text_converter import TextConverter
from hanlex.models.tasks.hanja.text_counts import TextCounts
from hanlex.models.tasks.hanja.text_words import DO, NOUN, NOUN_TAGS, Word
from hanlex.models.tasks.hanja.word_lists import all_native_words, native_words, one_syllable_words, proper_names

SHORTEST_TERM, _LONGEST_TERM = 4, 64  # a shorter unlisted word is more often native than a compound
_SURE = 0.95
# The particles and endings whose syllables all have Hanja readings too. Any other shows itself by having none.
_ENDING = re.compile("(?:에서|에|로서|로|과|와|만|보다|이나|이라|이란|이다|하다|한|할|함|인|임)?[이가은을의도]?$")


class HybridConversion(Conversion):
    speller: WordSpeller
    evidence: SpellingEvidence
    text_counts: TextCounts

    def choose(self, texts: Sequence[str], top_k: int) -> list[list[Choice]]:
        as_terms = self._as_terms(texts)
        running = [text for text, choice in zip(texts, as_terms, strict=True) if not choice]
        if self.options.context:
            in_text = iter(self._text_converter().choose(running, self._homophones(), self.text_counts))
        else:
            in_text = iter(self._in_text(running))
        return [[choice] if choice else next(in_text) for choice in as_terms]

    def _as_terms(self, texts: Sequence[str]) -> list[Choice | None]:
        words = [text.strip() for text in texts]
        stems = {
            word: word[: _ENDING.search(word, len(word) - 3).start()]  # type: ignore[union-attr]
            for word in words
            if SHORTEST_TERM <= len(word) <= _LONGEST_TERM and word not in self.dictionary and self._is_spellable(word)
        }
        spelt = read_distinct([*stems, *stems.values()], self.speller, BATCH_SYMBOLS)
        choices: list[Choice | None] = []
        for text, word in zip(texts, words, strict=True):
            scored = []
            if word in stems:
                if spelt[stems[word]].log_prob - spelt[word].log_prob > self.options.particle_cost:
                    word = stems[word]
                if -spelt[word].log_prob <= self.options.term_cost * len(word):
                    scored = spelt[word].spellings
                if scored and self.options.context and self._needs_tagger(word, scored[0][0]):
                    scored = []
            is_native = word in (all_native_words() if self.options.context else native_words())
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
        if not self.options.context or len(word) == 1 or word not in self.dictionary:
            return self.listed(word)
        return self._homophones()(Word(0, len(word), word, NOUN), Context())

    def _homophones(self) -> Homophones:
        return Homophones(self.dictionary, self.evidence, self.text_counts)

    def _text_converter(self) -> TextConverter:
        return TextConverter(self.dictionary, self._spell, self.options.text_cost)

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
        likely = {word for word, noun in nouns.items() if -noun.log_prob <= self.options.text_cost * len(word)}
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
        return super().get_extra_state() | (learnt if self.options.context else {})

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self.evidence = SpellingEvidence(**state.get("evidence", {}))
        self.text_counts = TextCounts(**state.get("text_counts", {}))
