"""Descriptive answers (Oh, Lee, Kim and Jang): sentences become units of ten types, and a question asks for one."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hanlex.core import limits
from hanlex.core.results import Rows
from hanlex.core.table_rows import listed
from hanlex.data.records.questions import Entry
from hanlex.data.resources.wordnet import has_wordnet, wordnet
from hanlex.models.layers.inverted_index import InvertedIndex, best_columns
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.answer.descriptive.description_patterns import (
    ARTICLES,
    Description,
    analysed_question,
    descriptions_in,
    read_description_patterns,
    stems_of,
)
from hanlex.models.tasks.answer.descriptive.pattern_learning import learned_patterns, precisions, read_tagged, united
from hanlex.models.tasks.answer.passages import Passage
from hanlex.models.tasks.answer.question_words import is_question
from hanlex.models.tasks.answer.sentence_index import Answer, IndexSettings, SentenceAnswerer, placed
from hanlex.text.index_terms import plain_terms, words_of
from hanlex.text.vocabulary import Vocabulary, lengths_of

_COPULAR = ("X be Y", "X be a|an|the Y", "X , a|an Y")
_GENUS_WITHIN = 7  # words of Y
_CLUE_WORDS = 8
_UNIT_WEIGHT = 0.3  # the most that a document gains by having a unit


@dataclass
class DescriptiveSettings(IndexSettings):
    """Patterns and units.

    Args:
        patterns: The file of sentence and question patterns.
        examples: Tagged sentences to learn more patterns from, and to test all against.
        least_count: How many examples a learned pattern needs.
        least_precision: The share of a pattern's matches among the examples that must be of its type.
        is_a: Accept "X is Y" only if WordNet has Y above X, or does not know X.
        least_match: How much of the question's X a unit's title must match; above 1, no unit ever does.
        fallback: After the units, give the sentences that plain retrieval finds.
    """

    patterns: str
    examples: str | None
    least_count: int
    least_precision: float
    is_a: bool
    least_match: float
    fallback: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**6, "least_count")
        require_between(self, 0, 1, "least_precision")
        require_between(self, 0, 2, "least_match")


class Unit(NamedTuple):
    sentence: int
    pattern: int
    name: str
    value: str
    determiner: str


class DescriptiveAnswerer(SentenceAnswerer):
    Settings = DescriptiveSettings
    settings: DescriptiveSettings
    adjustable = (*SentenceAnswerer.adjustable, "least_match", "fallback")

    def __init__(self, settings: DescriptiveSettings) -> None:
        super().__init__(settings)
        self.names = InvertedIndex()
        self.name_terms = Vocabulary[str]()
        self.patterns = list[list[str]]()
        self.questions = list[list[str]]()
        self._hold([])

    def own_stages(self, entries: Sequence[Entry], dev: Sequence[Any]) -> Iterator[Stage]:
        given, self.questions = read_description_patterns(self.settings.patterns)
        examples = read_tagged(self.settings.examples) if self.settings.examples else []

        def learn() -> None:
            patterns = given + [
                pattern for pattern in learned_patterns(examples, self.settings.least_count) if pattern not in given
            ]
            shares = precisions(patterns, examples, self._accepts)
            kept = [
                index for index, share in enumerate(shares) if share is None or share >= self.settings.least_precision
            ]
            learned = united([patterns[index] for index in kept if index >= len(given)])
            self.patterns = [patterns[index] for index in kept if index < len(given)] + learned

        return iter([once("patterns", learn), once("units", lambda: self._index(entries))])

    def _accepts(self, pattern: Sequence[str], description: Description) -> bool:
        return not (self.settings.is_a and pattern[1] in _COPULAR) or _is_a(description, pattern[1] != _COPULAR[0])

    def _index(self, entries: Sequence[Entry]) -> None:
        units: list[Unit] = []
        for number, sentence in enumerate(sentence for entry in entries for sentence in entry.sentences):
            kinds: dict[str, Unit] = {}
            for pattern, description in (
                () if is_question(sentence) else descriptions_in(stems_of(sentence), self.patterns)
            ):
                if self._accepts(self.patterns[pattern], description):
                    kinds.setdefault(self.patterns[pattern][0], Unit(number, pattern, *description))
            units += kinds.values()
        self._hold(units)
        # A unit is found by its own X, or by the title of its entry: a row for each.
        names = [name for unit in units for name in (unit.name, self.titles[self.document_of(unit.sentence)])]
        terms = [list(dict.fromkeys(name_terms)) for name_terms in self.search.index.cutter(names)]
        self.name_terms = Vocabulary(term for name_terms in terms for term in name_terms)
        self.names.hold(self._vectors(terms), len(self.name_terms))

    def _vectors(self, terms: Sequence[Sequence[str]]) -> SparseRows:
        """Of unit length, by idf. A term that no name has still takes its share."""
        flat = [term for name_terms in terms for term in name_terms]
        index = self.search.index
        known, ids = (self.tensor(vocabulary.encode([flat])[0]) for vocabulary in (index.vocabulary, self.name_terms))
        idf = self.search.idf(index.frequencies[known] * (known >= 0))
        return SparseRows(self.tensor(np.append(0, lengths_of(terms).cumsum())), ids, idf).unit().where(ids >= 0)

    def answers(self, question: str, scope: range) -> list[Answer]:
        bm25 = self.term_weights(self.terms(question)[: limits.QUESTION_TERMS], scope).sum(0)
        bm25 /= bm25.max().clamp(min=1e-9)
        answers = self._from_units(question, scope, bm25.cpu().numpy())
        if self.settings.fallback:
            scores, places = (part[0].tolist() for part in best_columns(bm25[None], limits.TOP_K))
            answers += [
                Answer(score / 2, scope[index], self.sentence(scope[index]), "retrieved")
                for score, index in zip(scores, places, strict=True)
                if score and not is_question(self.sentence(scope[index]))
            ]
        return answers

    def answers_in(self, question: str, passages: Sequence[Passage]) -> list[Answer]:
        """A document rises with its best unit."""
        bm25 = np.zeros(self.firsts[-1])
        for number, score in (sentence for passage in passages for sentence in passage.sentences):
            bm25[number] = score
        units = defaultdict[int, list[Answer]](list)
        for unit in self._from_units(question, range(len(bm25)), bm25 / max(bm25.max(), 1e-9)):
            units[self.document_of(unit.sentence)].append(unit)
        answers = []
        for passage in passages:
            own = units[passage.document]
            lift = 1 + _UNIT_WEIGHT * max((unit.score for unit in own), default=0)
            if found := own + (placed(self.retrieved(passage), 0.5) if self.settings.fallback else []):
                answers += placed(found, passage.score * lift / (1 + _UNIT_WEIGHT))
        return answers

    def _from_units(self, question: str, scope: range, bm25: np.ndarray) -> list[Answer]:
        """Scores are above 0.5, and so above those of the fallback."""
        if not (self.units and (analysed := analysed_question(question, self.questions))):
            return []
        kind, asked = analysed
        by_name, by_title = self.names(self._vectors([self.terms(asked.name)])).view(-1, 2).T.cpu().numpy()
        matches = np.maximum(by_name, by_title)
        wanted = {stem[:5] for stem in asked.determiner.split()}
        answers = []
        for index in np.flatnonzero((matches > 0) & (matches >= self.settings.least_match - 1e-6)).tolist():
            unit = self.units[index]
            own_kind, pattern = self.patterns[unit.pattern]
            if own_kind == kind and unit.sentence in scope:
                # "treat" narrows as "treatment" does.
                narrowed = not wanted.isdisjoint(
                    stem[:5] for stem in [*unit.determiner.split(), *plain_terms(unit.name)]
                )
                if narrowed or kind != "METHOD" or not wanted:
                    score = 0.5 + 0.3 * matches[index] + 0.1 * by_name[index] + 0.05 * narrowed
                    score += 0.05 * bm25[unit.sentence - scope.start]
                    answers.append(Answer(min(float(score), 1.0), unit.sentence, unit.value, f"{kind}: {pattern}"))
        return answers

    def table(self) -> Rows:
        rows = Rows()
        for unit in self.units:
            title = self.titles[self.document_of(unit.sentence)]
            kind, pattern = self.patterns[unit.pattern]
            is_entry = bool(title) and title.casefold() in unit.name.casefold()
            narrowing = plain_terms(unit.name.casefold().replace(title.casefold(), " ")) if is_entry else []
            rows.append(
                {
                    "title": title or unit.name,
                    "type": kind,
                    "value": unit.value,
                    "v_title": "" if is_entry else unit.name,
                    "pattern_id": unit.pattern,
                    "pattern": pattern,
                    "determine_word": " ".join([*narrowing, *unit.determiner.split()]),
                    **listed("clue_words", plain_terms(unit.value)[:_CLUE_WORDS], " "),
                    "id": self.candidate(Answer(0, unit.sentence, "", ""))["id"],
                }
            )
        return rows

    def _hold(self, units: list[Unit]) -> None:
        self.units = units
        self._packed = json.dumps(units)

    def get_extra_state(self) -> dict[str, Any]:
        state = {"patterns": self.patterns, "questions": self.questions, "name_terms": self.name_terms.entries}
        return super().get_extra_state() | state | {"units": self._packed}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self.patterns = state["patterns"]
        self.questions = state["questions"]
        self.name_terms = Vocabulary(state["name_terms"])
        self._hold([Unit(*fields) for fields in json.loads(state["units"])])


def _is_a(description: Description, has_article: bool) -> bool:
    """Where WordNet cannot tell, Y must at least be a noun phrase."""
    name = words_of(description.name.partition("(")[0])
    value = words_of(description.value)[:_GENUS_WITHIN]
    is_nominal = has_article or not ARTICLES.isdisjoint(value[:1])
    if not (name and has_wordnet()) or (is_nominal and len(name) > 1):
        return is_nominal
    synsets, above = _synsets(name[-1])
    return any(not above.isdisjoint(_synsets(word)[0]) for word in value) if synsets else is_nominal


@lru_cache(maxsize=2**16)
def _synsets(word: str) -> tuple[frozenset[str], frozenset[str]]:
    """A noun's own, and those with all above them."""
    net = wordnet()
    synsets = frozenset(
        sense.synset for lemma, pos in net.lemmas(word) if pos == "n" for sense in net.senses(lemma, "n")
    )
    return synsets, synsets.union(*map(net.ancestors, synsets))
