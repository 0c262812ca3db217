"""Answers to "why" (Shen, Lin and Chen): find the event that is asked about, and give the reason that goes with it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple

import numpy as np

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.records.questions import Entry, Question
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.answer.passages import Passage
from hanlex.models.tasks.answer.question_words import asks_why
from hanlex.models.tasks.answer.sentence_index import Answer, IndexSettings, SentenceAnswerer, best_of_each, placed
from hanlex.models.tasks.answer.why.cause_patterns import Cause, CausePattern, causes_in, read_cause_patterns
from hanlex.text.index_terms import plain_terms, word_terms, words_of

_NEAR = (-2, -1, 0, 1, 2)
_MEASURES = 22
_ITERATIONS = 60
_DOCUMENTS_READ = 3  # for reasons; the others give what plain retrieval finds
_READINGS_KEPT = 2**15


@dataclass
class WhySettings(IndexSettings):
    """Scores. A pattern's is its event's match with the question, times 0.5 + 0.5 × its precision.

    Args:
        patterns: The file of cause patterns.
        retrieved: How many sentences a question retrieves.
        expanded: How many more it retrieves with each word such as "because" added.
        own: With no pattern, the factor for the sentence that has the event. The paper has 0.
        before: That for the sentence before it. The paper has 0.5.
        after: That for the one after it. The paper has 0.5.
        context: The worth of a question's word that stands only in a sentence near the event. The paper has 0.
        variance: Of the prior, when --data.dev has questions to learn the ranking from.
    """

    patterns: str
    retrieved: int
    expanded: int
    own: float
    before: float
    after: float
    context: float
    variance: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 1000, "retrieved")
        require_between(self, 0, 1000, "expanded")
        require_between(self, 0, 1, "own", "before", "after", "context")
        require_between(self, 1e-6, 1e6, "variance")


class _Match(NamedTuple):
    """A question against the sentences of its scope."""

    weights: dict[str, float]  # of its content words, adding up to 1
    bm25: np.ndarray  # [sentences] relative to the best
    held: np.ndarray  # [words, sentences]
    first: int
    retrieved: list[int]
    readings: dict[int, "_Reading"]  # of those and their neighbours


class _Reading(NamedTuple):
    terms: frozenset[str]
    causes: list[tuple[Cause, frozenset[str]]]  # with the event's terms


class WhyAnswerer(SentenceAnswerer):
    Settings: ClassVar[type] = WhySettings
    settings: WhySettings
    adjustable = (*SentenceAnswerer.adjustable, "retrieved", "expanded", "own", "before", "after", "context")

    def __init__(self, settings: WhySettings) -> None:
        super().__init__(settings)
        self.ranker = Ranker(_MEASURES, settings.variance, hidden=4)
        self.is_taught = False
        self._use([], [])

    def own_stages(self, entries: Sequence[Entry], dev: Sequence[Question]) -> Iterator[Stage]:
        self._use(*read_cause_patterns(self.settings.patterns))
        self.is_taught = bool(dev)
        return (
            ranking_stage("ranking", self.ranker, lambda: [self._training_examples(dev)], _ITERATIONS)
            if dev
            else iter(())
        )

    def answers(self, question: str, scope: range) -> list[Answer]:
        match = self._match(question, scope)
        answers = self._by_patterns(match)
        if not (self.is_taught and answers):
            return answers
        best, measures, features = self._ranker_inputs(question, match, answers)
        chances = self.ranker(Options.of([len(best)], measures, features))[0].exp().tolist()
        return [answer._replace(score=chance) for answer, chance in zip(best, chances, strict=True)]

    def answers_in(self, question: str, passages: Sequence[Passage]) -> list[Answer]:
        read = _DOCUMENTS_READ if self.is_taught or asks_why(question) else 0
        answers = []
        for passage in passages[:read]:
            reasons = self.answers(question, self.sentences_of(passage.document))
            answers += placed(reasons or self.retrieved(passage), passage.score)
        return answers + super().answers_in(question, passages[read:])

    def _match(self, question: str, scope: range) -> _Match:
        terms = self.terms(question)[: limits.QUESTION_TERMS]
        content = self._content(question)
        expansions = [term for word in self.expansions for term in self.terms(word)[:1]]
        weights = self.term_weights([*terms, *expansions], scope)
        is_content = self.tensor(np.array([term in content for term in terms], dtype=bool))
        bm25 = weights[: len(terms)][is_content].sum(0)
        held = weights[: len(terms)][is_content] > 0
        hits = [
            *zip(*best_columns(bm25[None], self.settings.retrieved), strict=True),
            *zip(*best_columns(bm25 * (weights[len(terms) :] > 0), self.settings.expanded), strict=True),
        ]
        retrieved = sorted(
            {scope.start + column for scores, columns in hits for column in columns[scores > 0].tolist()}
        )
        idf = ((len(scope) + 1) / (held.sum(1) + 0.5)).log()
        shares = dict(zip((term for term in terms if term in content), (idf / idf.sum()).tolist(), strict=True))
        return _Match(
            shares,
            (bm25 / bm25.max().clamp(min=1e-9)).cpu().numpy(),
            held.cpu().numpy(),
            scope.start,
            retrieved,
            self._readings({near for number in retrieved for near in self._near(number).values()}),
        )

    def _by_patterns(self, match: _Match) -> list[Answer]:
        return [answer for number in match.retrieved for answer in self._from_event(match, number)]

    def _from_event(self, match: _Match, number: int) -> Iterator[Answer]:
        """The reasons that go with this sentence."""
        settings = self.settings
        near = self._near(number)
        reading = match.readings[number]
        around = frozenset().union(*(match.readings[neighbour].terms for neighbour in near.values()))

        def similarity(event: frozenset[str]) -> float:
            shares = (1 if term in event else settings.context * (term in around) for term in match.weights)
            return sum(weight * share for weight, share in zip(match.weights.values(), shares, strict=True))

        whole = similarity(reading.terms)
        if settings.own:
            # A weak pattern that leaves the whole event on one side still says where the reason is.
            reasons = (cause.reason for cause, event in reading.causes if cause.reason and similarity(event) == whole)
            yield Answer(whole * settings.own, number, next(reasons, self.sentence(number)), "the event")
        for offset, factor, how in ((-1, settings.before, "before the event"), (1, settings.after, "after the event")):
            if factor and offset in near:
                yield Answer(whole * factor, near[offset], self.sentence(near[offset]), how)
        for cause, event in reading.causes:
            if cause.event and (cause.reason or -1 in near) and (event_match := similarity(event)):
                source = number if cause.reason else near[-1]
                yield Answer(
                    event_match * self._pattern_weight(cause), source, cause.reason or self.sentence(source), cause.cue
                )
        for cause, _ in match.readings[near[1]].causes if 1 in near else ():
            if not cause.event:
                yield Answer(whole * self._pattern_weight(cause), near[1], cause.reason, cause.cue)

    def _ranker_inputs(
        self, question: str, match: _Match, answers: list[Answer]
    ) -> tuple[list[Answer], list[list[float]], list[list[str]]]:
        """Each sentence's best answer, with its measures and features for the ranker."""
        best = best_of_each(answers)
        shares = np.array(list(match.weights.values()))
        ways = defaultdict[int, set[str]](set)
        for answer in answers:
            ways[answer.sentence] |= {answer.how.lower()} if answer.score > best[0].score / 2 else set()
        covered = shares @ match.held
        words = words_of(question)
        top = covered.max()
        pairs = set(pairwise(words))
        measures, features = [], []
        for answer in best:
            near = self._near(answer.sentence)
            column = answer.sentence - match.first
            text = self.sentence(answer.sentence)
            places = [near[offset] - match.first if offset in near else None for offset in _NEAR]
            written = words_of(text)
            terms = match.readings[answer.sentence].terms
            window = match.held[:, [place for place in places if place is not None]].any(1) @ shares
            wide = match.held[:, max(column - 6, 0) : column + 7].any(1) @ shares
            causes = match.readings[answer.sentence].causes
            measures.append(
                [
                    5 * answer.score,
                    answer.score / best[0].score,
                    *(0.0 if place is None else covered[place] for place in places),
                    *(0.0 if place is None else match.bm25[place] for place in places),
                    covered[column] / top,
                    window,
                    wide,
                    len(pairs.intersection(pairwise(written))) / max(len(pairs), 1),
                    math.log1p(len(terms - match.weights.keys())),
                    len(terms & match.weights.keys()) / max(len(terms), 1),
                    max((self.patterns[cause.pattern].precision for cause, _ in causes), default=0.0),
                    *(shares[-last:] @ match.held[-last:, column] / shares[-last:].sum() for last in (1, 3)),
                    match.held[0, column],
                ]
            )
            opening = f"opens {written[0] if written else ''}"
            following = words_of(self.sentence(near[1]))[:1] if 1 in near else []
            cues = (f"has {cause.pattern}" for cause, _ in causes)
            features.append(
                [
                    *sorted(ways[answer.sentence]),
                    *cues,
                    opening,
                    f"next opens {following}",
                    *sorted(f"word {word}" for word in set(written) - set(words)),
                ]
            )
        return best, measures, features

    def _training_examples(self, questions: Sequence[Question]) -> Taught:
        sizes = list[int]()
        right = list[bool]()
        measures = list[list[float]]()
        features = list[list[str]]()
        for question in questions:
            scope = self.scope(question.asked)
            if scope and (answers := self._by_patterns(match := self._match(question.asked.text, scope))):
                best, dense, sparse = self._ranker_inputs(question.asked.text, match, answers)
                if any(is_right := [question.is_answered_by(self.candidate(answer)) for answer in best]):
                    sizes.append(len(best))
                    measures += dense
                    features += sparse
                    right += is_right
        if not sizes:
            raise HanlexError("No question of --data.dev has its answer in the documents. Index theirs too.")
        return Options.of(sizes, measures, features), np.array(right)

    def _near(self, number: int) -> dict[int, int]:
        """By their offsets, the sentences of its document."""
        document = self.document_of(number)
        first, stop = self.firsts[document : document + 2]
        return {offset: number + offset for offset in _NEAR if first <= number + offset < stop}

    def _pattern_weight(self, cause: Cause) -> float:
        return 0.5 + 0.5 * self.patterns[cause.pattern].precision

    def _content(self, text: str) -> frozenset[str]:
        cutter = self.search.index.cutter
        return frozenset(plain_terms(text) if cutter.is_plain else word_terms(cutter.analyzer([text])[0].words))

    def _readings(self, numbers: set[int]) -> dict[int, _Reading]:
        known = {number: reading for number in numbers if (reading := self._kept.get(number))}
        new = sorted(numbers - known.keys())
        texts = list(map(self.sentence, new))
        for number, text, causes in zip(new, texts, causes_in(texts, self.patterns), strict=True):
            known[number] = _Reading(self._content(text), [(cause, self._content(cause.event)) for cause in causes])
        if len(self._kept) > _READINGS_KEPT:
            self._kept.clear()
        self._kept.update(known)
        return known

    def _use(self, patterns: list[CausePattern], expansions: list[str]) -> None:
        self.patterns = patterns
        self.expansions = expansions
        self._kept = dict[int, _Reading]()

    def get_extra_state(self) -> dict[str, Any]:
        state = {"patterns": list(map(list, self.patterns)), "expansions": self.expansions, "is_taught": self.is_taught}
        return super().get_extra_state() | state

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self._use([CausePattern(*fields) for fields in state["patterns"]], state["expansions"])
        self.is_taught = state["is_taught"]
