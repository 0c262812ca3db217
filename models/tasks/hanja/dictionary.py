"""The baseline of input methods: the longest dictionary word from the left, in its first spelling."""

from collections.abc import Sequence
from functools import cached_property

from hanlex.data.records.hanja_entries import HANGUL_RUN
from hanlex.models.tasks.hanja.conversion import Choice
from hanlex.models.tasks.hanja.converter import Converter, ConverterSettings
from hanlex.text.longest_match import longest_matches


class LongestMatch(Converter):
    Settings = ConverterSettings

    def choose(self, texts: Sequence[str], top_k: int) -> list[list[Choice]]:
        return [self._choose(text) for text in texts]

    def _choose(self, text: str) -> list[Choice]:
        shortest = 1 if HANGUL_RUN.fullmatch(text.strip()) else 2  # in running text nearly every syllable would match
        spans = longest_matches(text, self.dictionary, self._longest, shortest)
        return [Choice(start, end, self.listed(text[start:end])) for start, end in spans]

    @cached_property
    def _longest(self) -> int:
        return max(map(len, self.dictionary))
