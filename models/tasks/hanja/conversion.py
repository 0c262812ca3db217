"""From texts to results, given the spans to convert: a user's glossary, glosses, and the way back to Hangul."""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from hanlex.core.n_best import best_concatenations
from hanlex.core.results import Ranking, Scored, ranking
from hanlex.data.records.hanja_entries import HAN_RUN
from hanlex.models.tasks.hanja.glosses import Gloss, existing_glosses, glossed
from hanlex.models.tasks.hanja.readings import Readings
from hanlex.models.tasks.hanja.standard_reader import StandardReader
from hanlex.text.longest_match import longest_matches

_JAMO = re.compile("[가-힣]?[\u1100-\u11ff]+")

Dictionary = dict[str, list[str]]


class Choice(NamedTuple):
    """Spellings for a span of a text, each as long as the span."""

    start: int
    end: int
    spellings: Scored


class Conversion:
    dictionary: Dictionary
    glossary: Dictionary

    @property
    def options(self) -> Any:
        """The method's settings, as attributes."""
        raise NotImplementedError

    def choose(self, texts: Sequence[str], top_k: int) -> list[list[Choice]]:
        """For each text, the spans to convert, in order."""
        raise NotImplementedError

    def predict(self, items: Sequence[str], top_k: int) -> list[Ranking]:
        direction = self.options.direction
        texts = [_JAMO.sub(lambda match: unicodedata.normalize("NFC", match[0]), item) for item in items]
        goes_back = [direction == "hangul" or (direction == "auto" and bool(HAN_RUN.search(text))) for text in texts]
        choices = iter(self.choose([text for text, back in zip(texts, goes_back, strict=True) if not back], top_k))
        results = []
        for item, text, back in zip(items, texts, goes_back, strict=True):
            parts = [[(self._read(text), 1.0)]] if back else self._parts(text, next(choices))
            scored = best_concatenations(parts, top_k)
            results.append(ranking(item, scored if text.strip() else []))
        return results

    def listed(self, word: str) -> Scored:
        """The dictionary's spellings in its own order, with scores that fall as the square of the rank."""
        weights = {hanja: 1 / rank**2 for rank, hanja in enumerate(self.dictionary.get(word, ()), 1)}
        total = sum(weights.values())
        return [(hanja, weight / total) for hanja, weight in weights.items()]

    def _read(self, text: str) -> str:
        keeps_both = self.options.gloss
        if not self.options.reading_rules:
            return self._readings.read(text, keeps_both)
        pieces, done = [], 0
        for gloss in self._glosses(text):
            pieces.append(self._standard_reader.read(text[done : gloss.start], keeps_both))
            pieces.append(text[gloss.start : gloss.end] if keeps_both else gloss.hangul)
            done = gloss.end
        return "".join([*pieces, self._standard_reader.read(text[done:], keeps_both)])

    def _glosses(self, text: str) -> list[Gloss]:
        if not (self.options.reading_rules and HAN_RUN.search(text)):
            return []
        return list(existing_glosses(text, self._standard_reader.can_read_as))

    def _parts(self, text: str, choices: list[Choice]) -> list[Scored]:
        """The options for each stretch of the text in turn."""
        glosses = self._glosses(text)
        in_gloss = {place for gloss in glosses for place in range(gloss.start, gloss.end)}
        written = [
            Choice(start, end, [(text[start:end] if self.options.gloss else hanja, 1.0)])
            for start, end, _, hanja in glosses
        ]
        for choice in self._with_glossary(text, choices) if self.glossary else choices:
            for start, end, scored in _outside(choice, in_gloss) if in_gloss else [choice]:
                word = text[start:end]
                if self.options.gloss:
                    scored = [(glossed(word, spelling), score) for spelling, score in scored]
                written.append(Choice(start, end, scored or [(word, 1.0)]))
        parts: list[Scored] = []
        done = 0
        for start, end, scored in sorted(written):
            if start > done:
                parts.append([(text[done:start], 1.0)])
            parts.append(scored)
            done = end
        return [*parts, [(text[done:], 1.0)]] if done < len(text) else parts

    def _with_glossary(self, text: str, choices: list[Choice]) -> list[Choice]:
        """A glossary term counts where it starts a word or lies in a span; one of a single syllable must be a span."""
        spans = {(choice.start, choice.end) for choice in choices}
        in_span = {place for start, end in spans for place in range(start, end)}
        terms = [
            Choice(start, end, [(self.glossary[text[start:end]][0], 1.0)])
            for start, end in longest_matches(text, self.glossary, self._longest_term)
            if (start, end) in spans
            or (end - start > 1 and (start in in_span or not text[start - 1 : start].isalpha()))
        ]
        taken = {place for term in terms for place in range(term.start, term.end)}
        return sorted([*terms, *(part for choice in choices for part in _outside(choice, taken))])

    @cached_property
    def _longest_term(self) -> int:
        return max(map(len, self.glossary))

    @cached_property
    def _readings(self) -> Readings:
        return Readings(self.dictionary, self.glossary)

    @cached_property
    def _standard_reader(self) -> StandardReader:
        return StandardReader(self.dictionary, self.glossary)

    def get_extra_state(self) -> dict[str, Any]:
        return {"dictionary": _packed(self.dictionary), "glossary": _packed(self.glossary)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.dictionary, self.glossary = _unpacked(state["dictionary"]), _unpacked(state["glossary"])


def _outside(choice: Choice, taken: Container[int]) -> Iterator[Choice]:
    """The stretches of a choice whose places are not taken."""
    free = "".join(" " if place in taken else "x" for place in range(choice.start, choice.end))
    for run in re.finditer("x+", free):
        merged: dict[str, float] = {}
        for spelling, score in choice.spellings:
            part = spelling[run.start() : run.end()]
            merged[part] = merged.get(part, 0.0) + score
        ranked = sorted(merged.items(), key=lambda scored: -scored[1])
        yield Choice(choice.start + run.start(), choice.start + run.end(), ranked)


def _packed(dictionary: Dictionary) -> str:
    return "\n".join("\t".join([hangul, *hanja]) for hangul, hanja in dictionary.items())


def _unpacked(text: str) -> Dictionary:
    return {hangul: hanja for hangul, *hanja in (line.split("\t") for line in text.split("\n") if line)}
