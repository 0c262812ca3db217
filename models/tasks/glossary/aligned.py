"""A glossary from a translation memory.

The words of each pair are aligned, and names are also linked by their sound. A noun phrase and the phrase that its
links lead to are a mention of an entry. Entries rank by how reliably their two sides go together, and by how unlike
everyday words they are.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from hanlex.core.results import Ranking, Row, Rows, ranking
from hanlex.data.records.parallel import Parallel, side_text
from hanlex.data.records.text_items import texts_of
from hanlex.data.resources.places import place_names
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.analysis.tools import AUTO
from hanlex.models.inner import InnerMethods, built
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once, prefixed
from hanlex.models.tasks.glossary.dictionary_forms import dictionary_form
from hanlex.models.tasks.glossary.name_links import spellings_of, with_name_links
from hanlex.models.tasks.glossary.segments import (
    CONTENT,
    NAME,
    Segment,
    main_language,
    segments_of,
    without_placeholders,
)
from hanlex.models.tasks.glossary.term_pairs import Entry, LinkedPair, find_entries
from hanlex.models.terminology.bilingual_lexicon import example_of
from hanlex.models.terminology.familiarity import familiarity
from hanlex.text.term_keys import term_key

logger = logging.getLogger(__name__)

_MINER = "mine-names/channel"
_SURE_NAME = 0.9  # the miner's confidence
_SCRIPTS = {"ko": "HANGUL", "zh": "HAN"}
_LANGUAGES = ("en", "ko", "zh")  # the earlier of a pair's two leads
_EVERYDAY_COST = 0.7  # the share of its score that the commonest word loses


@dataclass
class GlossarySettings:
    """A glossary.

    Args:
        pretrained: A multilingual encoder that helps to align the words, as in align/transformer. Else none is used.
        transliterations: Also link names by their sound. Such a name is listed even if it occurs once.
        least_count: Any other entry must be found in so many different pairs.
        least_score: Entries that score less are left out.
    """

    pretrained: str | None
    transliterations: bool
    least_count: int
    least_score: float

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "least_count")
        require_between(self, 0, 1, "least_score")


class AlignedGlossary(Method):
    Settings = GlossarySettings
    settings: GlossarySettings
    adjustable = ("least_score",)

    def __init__(self, settings: GlossarySettings) -> None:
        super().__init__(settings)
        self.helpers: Any = InnerMethods()  # the aligner and perhaps the name miner, until the glossary is made
        self.set_extra_state([])

    def stages(self, train: Sequence[Parallel], dev: Sequence[Any]) -> Iterator[Stage]:
        # A memory repeats its segments, and a repeat is no new evidence.
        pairs = list(dict.fromkeys(Parallel(side_text(pair.source), side_text(pair.target)) for pair in train))
        columns = [pair.source for pair in pairs], [pair.target for pair in pairs]
        texts = [[without_placeholders(side_text(text)) for text in column] for column in columns]
        languages = list(map(main_language, texts))
        if not set(languages) <= set(_LANGUAGES) or languages[0] == languages[1]:
            logger.warning("glossary handles pairs of two of English, Korean and Chinese, and these seem to be others.")
        order = sorted((0, 1), key=lambda side: (*_LANGUAGES, "").index(languages[side]))
        analyzer = SentenceAnalyzer(AUTO)
        sides = [segments_of(analyzer(texts[side]), languages[side]) for side in order]
        segments = list(zip(*sides, strict=True))
        lemmas = [(_content_lemmas(source), _content_lemmas(target)) for source, target in segments]

        encoder = {"pretrained": self.settings.pretrained} if self.settings.pretrained else {}
        aligner = "align/transformer" if encoder else "align/hmm"
        helpers = {aligner: built(aligner, encoder)}
        script = _SCRIPTS.get(languages[order[1]]) if languages[order[0]] == "en" else None
        if script and self.settings.transliterations and any(NAME in segment.parts for segment in sides[0]):
            helpers[_MINER] = built(_MINER, {"min_confidence": _SURE_NAME})
        self.helpers = InnerMethods(helpers)
        yield from prefixed("alignment", self.helpers[0].stages([Parallel(*pair) for pair in lemmas], ()))
        if script and _MINER in helpers:
            yield from prefixed("names", helpers[_MINER].stages(place_names(script), ()))

        def collect() -> None:
            linked = self._linked(segments, lemmas)
            entries = find_entries(linked, self.settings.least_count).values()
            rows = [row for entry in entries if (row := _row(entry, linked, pairs, order))]
            self.set_extra_state(sorted(rows, key=lambda row: (-row["score"], -row["count"], row["source"])))
            self.helpers = InnerMethods()

        yield once("glossary", collect)

    def table(self) -> Rows:
        return Rows(row for row in self.rows if row["score"] >= self.settings.least_score)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        """The translations of a source term."""
        results = []
        for item, text in zip(items, texts_of(items), strict=True):
            rows = [row for row in self._by_source.get(term_key(text), ()) if row["score"] >= self.settings.least_score]
            scored = [(row["target"], row["score"]) for row in rows[:top_k]]
            results.append(ranking(item, scored, evidence=[row["example"] for row in rows[:top_k]]))
        return results

    def _linked(self, segments: Sequence[tuple[Segment, Segment]], lemmas: Sequence[Any]) -> list[LinkedPair]:
        aligner, *miners = self.helpers.eval()
        links = dict(aligner.linked(lemmas))
        linked = []
        for number, sides in enumerate(segments):
            sources, targets = (side.content_words() for side in sides)
            linked.append(LinkedPair(sides, [(sources[one], targets[other]) for one, other in links.get(number, ())]))
        if not miners:
            return linked
        named = [sides for number, sides in enumerate(segments) if number in links]
        spellings = spellings_of(miners[0].predict([[side.analysis.text for side in sides] for sides in named], 1))
        return [with_name_links(pair, spellings) for pair in linked]

    def get_extra_state(self) -> list[Row]:
        return self.rows

    def set_extra_state(self, state: list[Row]) -> None:
        self.rows = state
        self._by_source = defaultdict[str, list[Row]](list)
        for row in state:
            self._by_source[term_key(row["source"])].append(row)


def _content_lemmas(segment: Segment) -> list[str]:
    return [segment.analysis.lemmas[word] for word in segment.content_words()]


def _row(entry: Entry, linked: Sequence[LinkedPair], pairs: Sequence[Parallel], order: Sequence[int]) -> Row | None:
    """None for what the translator left as it was, or for a single letter."""
    sides = [[(linked[own.pair].sides[side], own.spans[side]) for own in entry.mentions] for side in (0, 1)]
    terms = list(map(dictionary_form, sides))
    if term_key(terms[0]) == term_key(terms[1]) or (terms[0].isascii() and len(terms[0]) < 2):
        return None
    segment, span = sides[0][0]
    is_name = 2 * sum(own.parts[stop - 1] == NAME for own, (_, stop) in sides[0]) > len(entry.mentions)
    lemmas = [segment.analysis.lemmas[word] for word in range(*span) if segment.parts[word] in CONTENT]
    everyday = min(map(familiarity, lemmas)) / len(lemmas) ** 2
    shortest = min((pairs[own.pair] for own in entry.mentions), key=lambda pair: len(pair.source))
    count = len(entry.mentions)
    return {
        "source": terms[order[0]],
        "target": terms[order[1]],
        "kind": "name" if is_name else "term",
        "count": count,
        "score": round(entry.agreement * count / (count + 0.5) * (1 - _EVERYDAY_COST * everyday), 3),
        "example": example_of(shortest),
    }
