"""Layered word units (Choi, Isahara, Kanzaki, Kim, Pak and Sun, "Word Segmentation Standard in Chinese, Japanese
and Korean").

Basic units are joined into words, words into compounds, and those into the longest unit, a bunsetsu or an eojeol with
its auxiliaries. Each keeps its parts. What is "tightly combined and steadily used" is learnt from the training data.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Marking, Span
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.tools import AUTO
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.segment.longest_match import LongestMatch, LongestMatchSettings, Range, word_span
from hanlex.models.tasks.segment.unit_rules import LAYERS, Unit, UnitRules, joined_unit
from hanlex.text.characters import Kind
from hanlex.text.sentences import Sentence, Spans, with_offsets
from hanlex.text.tokens import Tokens, character_tokens, word_tokens

_COMPOUND = LAYERS.index("compound")


@dataclass
class WordUnitSettings(LongestMatchSettings):
    """Word units.

    Args:
        granularity: The layer whose units are the spans. Those of the layers below are their `parts`.
        rules: chinese, japanese, korean, a file of your own, or auto to go by the script.
        segmenter: A segment model that gives the basic units, in place of longest match.
        compound_count: How often two words must stand together to be a compound.
        compound_dice: The least Dice coefficient of such a pair.
    """

    granularity: Literal["basic", "word", "compound", "longest"]
    rules: str
    segmenter: str | None
    compound_count: int
    compound_dice: float

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "compound_count")
        require_between(self, 0, 1, "compound_dice")


class WordUnits(LongestMatch):
    streams = False
    Settings = WordUnitSettings
    settings: WordUnitSettings
    adjustable = (*LongestMatch.adjustable, "granularity")

    def __init__(self, settings: WordUnitSettings) -> None:
        super().__init__(settings)
        self.segmenter = Analyzer()

    def stages(self, train: Sequence[Sentence], dev: Sequence[Sentence]) -> Iterator[Stage]:
        settings = self.settings
        tokens = word_tokens(train)
        if settings.segmenter:
            self.segmenter.choose(settings.segmenter)
            if self.segmenter.tool != AUTO:
                raise HanlexError(f"--model.segmenter is {settings.segmenter}. Give the path of a segment model.")
        name = _language(tokens) if settings.rules == AUTO else settings.rules
        self._source = read_rule_file(rule_folder(__file__), name)
        self._rules = UnitRules(self._source, name)
        counts = Counter(tokens.folded)
        content = set(filter(self._rules.content.fullmatch, counts))
        sentences = (tokens.folded[first:stop] for first, stop in pairwise(tokens.firsts.tolist()))
        pairs = Counter(pair for words in sentences for pair in pairwise(words) if content.issuperset(pair))
        self._compounds = {
            pair
            for pair, count in pairs.items()
            if count >= settings.compound_count
            and 2 * count >= settings.compound_dice * sum(map(counts.__getitem__, pair))
        }
        yield from super().stages(train, dev)

    def predict(self, items: Sequence[str], top_k: int) -> list[Marking]:
        tokens = character_tokens(items)
        characters = "".join(tokens.folded)
        starts = tokens.starts.tolist()
        ends = tokens.ends.tolist()
        spaced = tokens.spaced.tolist()

        def span(text: str, unit: Unit) -> Span:
            whole = word_span(text, starts[unit.first], ends[unit.stop - 1])

            if unit.parts:
                whole["parts"] = [span(text, part) for part in unit.parts]
            return whole

        results: list[Marking] = []
        for text, ranges in zip(items, self._basic_units(tokens), strict=True):
            basic = [Unit(first, stop, characters[first:stop], spaced[stop - 1]) for first, stop in ranges]
            units = list(self._rules.split(basic))
            for layer in range(LAYERS.index(self.settings.granularity) + 1):
                units = self._rules.join(self._join_frequent(units) if layer == _COMPOUND else units, layer)
            results.append({"input": text, "spans": [span(text, unit) for unit in units]})
        return results

    def _basic_units(self, tokens: Tokens) -> Iterator[list[Range]]:
        if not self.settings.segmenter:
            yield from self.cut(tokens)
            return
        sentences = list(map(with_offsets, self.segmenter(tokens.texts)))
        firsts, stops = tokens.locate([Spans(sentence.starts, sentence.ends, ()) for sentence in sentences])
        ranges = zip(firsts.tolist(), stops.tolist(), strict=True)
        yield from ([next(ranges) for _ in sentence.words] for sentence in sentences)

    def _join_frequent(self, units: list[Unit]) -> list[Unit]:
        """The principles of frequency and of language economy."""
        groups: list[list[Unit]] = []
        for unit in units:
            if groups and (groups[-1][-1].text, unit.text) in self._compounds:
                groups[-1].append(unit)
            else:
                groups.append([unit])
        return [joined_unit(group, _COMPOUND) for group in groups]

    def get_extra_state(self) -> dict[str, Any]:
        return super().get_extra_state() | {"rules": self._source, "compounds": sorted(map(list, self._compounds))}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self._source = state["rules"]
        self._rules = UnitRules(state["rules"], self.settings.rules)
        self._compounds = {(first, second) for first, second in state["compounds"]}


def _language(tokens: Tokens) -> str:
    counts = np.bincount(tokens.characters.kinds, minlength=len(Kind) + 1)
    weights = {"chinese": counts[Kind.HAN], "japanese": 5 * counts[Kind.HIRAGANA], "korean": 5 * counts[Kind.HANGUL]}
    if not any(weights.values()):
        raise HanlexError("The training data are not Chinese, Japanese or Korean. Name a rule file with --model.rules.")
    return max(weights, key=weights.__getitem__)
