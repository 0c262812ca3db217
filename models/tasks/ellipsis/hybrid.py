"""Restoring the entry word that a sentence of a Korean encyclopedia leaves out (Lim, Lee and Jang)."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np

from hanlex.core.results import Predicate, Ranking, Rows, ranking
from hanlex.data.formats.reading import all_items
from hanlex.data.records.dependency_treebanks import read_treebank
from hanlex.data.records.encyclopedia_paragraphs import NEITHER, OBJECT, SUBJECT, UNLINKED, Paragraph, as_paragraphs
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.ellipsis.clauses import (
    Clause,
    class_of,
    clauses_of,
    for_analysis,
    genus_of,
    read_sense_classes,
    topic_of,
    with_particle,
)
from hanlex.text.sentence_splitting import sentence_bounds, sentences_of

_ANSWERS = (SUBJECT, OBJECT, NEITHER)
_ITERATIONS = 50
_PRONOUNS = ("그", "그녀", "이", "이것", "이곳")
_NO_CLAUSE = Clause(0, 0, "", "", "", "", (), "", 0)


@dataclass
class EllipsisSettings:
    """The three methods, and how they are combined.

    Args:
        rules: The file of nouns' sense classes.
        treebank: Korean CoNLL-U to induce case frames from. The training text adds its own, by guessed arcs.
        combination: Which of the acceptable sense classes, the case frames and maxent decide; or `always` restore.
            With `likely`, which is not the paper's, maxent restores whatever reaches `threshold`.
        class_precision: A sense class is acceptable if restoring is right so often.
        negative: Maxent overrules a sense class if it is so sure that nothing is left out.
        positive: A frame that matches in part needs so much from maxent.
        variance: Of maxent's prior.
        analyzer: kiwi, whose tags give guesses at the links; or a Korean parser, such as ko.
        features: Of maxent: the `paper`'s, or `wide`, which adds what the sentence's other subjects are.
        threshold: The least probability with `likely`. Raise it for precision.
    """

    rules: str
    treebank: str | None
    combination: Literal["all", "classes+maxent", "classes+frames", "classes", "frames", "maxent", "always", "likely"]
    class_precision: float
    negative: float
    positive: float
    variance: float
    analyzer: str = "kiwi"
    features: Literal["paper", "wide"] = "paper"
    threshold: float = 0.5

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "class_precision", "negative", "positive", "threshold")
        require_between(self, 1e-6, 1e6, "variance")


class Gap(NamedTuple):
    """A predicate to decide on."""

    start: int
    sentence: tuple[int, int]
    clause: Clause
    sense_class: str
    is_named: bool  # the sentence has the entry word
    has_subject: bool  # some clause of the sentence has
    is_first: bool  # the sentence opens the entry
    entry: str  # without spaces
    genus: str


class Restorer(Method):
    Settings = EllipsisSettings
    settings: EllipsisSettings
    adjustable = ("combination", "class_precision", "negative", "positive", "threshold")

    def __init__(self, settings: EllipsisSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.maxent = Ranker(3, settings.variance)
        self.classes = dict[str, str]()
        self.precisions = dict[str, float]()
        self.frames = dict[str, list[str]]()

    def stages(self, train: Sequence[Paragraph], dev: Sequence[Paragraph]) -> Iterator[Stage]:
        self.classes = read_sense_classes(self.settings.rules)
        path = self.settings.treebank
        treebank = read_treebank(all_items(path), path) if path else []
        self.analyzer.choose()
        gaps = [gap for paragraph in train for gap in self._gaps(paragraph)]
        labels = [NEITHER if label == UNLINKED else label for paragraph in train for label in paragraph.labels]

        def count() -> None:
            texts = [for_analysis(text)[0] for paragraph in train for text in sentences_of(paragraph.text)]
            arcs = [*treebank, *[None] * len(texts)]
            frames = defaultdict[str, set[str]](set)
            for sentence, parsed in zip(self.analyzer([tree.text for tree in treebank] + texts), arcs, strict=True):
                for clause in clauses_of(sentence, self.classes, parsed):
                    frames[clause.verb] |= {_frame(clause.arguments)} if clause.arguments else set()
            self.frames = {verb: sorted(verb_frames) for verb, verb_frames in frames.items() if verb_frames}
            seen = Counter(gap.sense_class for gap in gaps)
            right = Counter(gap.sense_class for gap, label in zip(gaps, labels, strict=True) if label == SUBJECT)
            self.precisions = {name: right[name] / total for name, total in seen.items()}

        def training_examples() -> list[Taught]:
            return [(self._options(gaps), np.array([answer == label for label in labels for answer in _ANSWERS]))]

        yield once("frames", count)
        yield from ranking_stage("maxent", self.maxent, training_examples, _ITERATIONS)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        return [self._result(item, paragraph) for item, paragraph in zip(items, as_paragraphs(items), strict=True)]

    def restored(self, entry: str, sentences: Sequence[str]) -> list[str]:
        """For indexing: as many sentences as were given."""
        entry = entry or self._topic("".join(sentences[:1]))
        paragraphs = (Paragraph(text, entry, sentences[0] if number else "") for number, text in enumerate(sentences))
        return [self._result(paragraph.text, paragraph)["output"] or paragraph.text for paragraph in paragraphs]

    def _result(self, item: Any, paragraph: Paragraph) -> Ranking:
        paragraph = paragraph._replace(entry=paragraph.entry or self._topic(paragraph.definition or paragraph.text))
        gaps = self._gaps(paragraph) if paragraph.entry else []
        chances = self.maxent(self._options(gaps)).exp().tolist() if gaps else []
        decided: list[Predicate] = []
        inserted = dict[tuple[int, int], tuple[int, str, float]]()
        for gap, gap_chances in zip(gaps, chances, strict=True):
            role = self._role(gap, gap_chances)
            decided.append(
                {
                    "start": gap.start,
                    "verb": gap.clause.verb,
                    "role": role,
                    "score": round(gap_chances[_ANSWERS.index(role)], 6),
                }
            )
            # Once in a sentence, and not for a clause that only modifies a noun or in a sentence that has the word.
            if role != NEITHER and not (gap.is_named or gap.clause.governor or (role == SUBJECT and gap.has_subject)):
                place = gap.sentence[0] if role == SUBJECT else gap.start
                inserted.setdefault(gap.sentence, (place, with_particle(paragraph.entry, role), decided[-1]["score"]))
        text = paragraph.text
        for place, word, _ in sorted(inserted.values(), reverse=True):
            text = f"{text[:place]}{word} {text[place:]}"
        score = min((score for *_, score in inserted.values()), default=1.0)
        return {**ranking(item, [(text, score)] if text.strip() else ()), "predicates": decided}

    def _topic(self, text: str) -> str:
        return topic_of(self.analyzer([for_analysis(text[:500])[0]])[0])

    def _role(self, gap: Gap, chances: Sequence[float]) -> str:
        if self.settings.combination == "likely":
            chance, role = max(zip(chances, (SUBJECT, OBJECT), strict=False))
            return role if chance >= self.settings.threshold else NEITHER
        uses = {"all": "classes+frames+maxent"}.get(self.settings.combination, self.settings.combination).split("+")
        if uses in (["always"], ["maxent"]):
            return SUBJECT if uses == ["always"] else _ANSWERS[int(np.argmax(chances))]
        is_overruled = "maxent" in uses and chances[-1] > self.settings.negative
        if "classes" in uses and self._is_acceptable(gap) and not (is_overruled or gap.clause.has(SUBJECT)):
            return SUBJECT
        for role, chance in zip((SUBJECT, OBJECT), chances, strict=False):
            is_exact, is_partial = self._matches(gap, role) if "frames" in uses else (False, False)
            if (is_exact and not is_overruled) or (is_partial and "maxent" in uses and chance > self.settings.positive):
                return role
        return NEITHER

    def _is_acceptable(self, gap: Gap) -> bool:
        return self.precisions.get(gap.sense_class, 0) >= self.settings.class_precision

    def _matches(self, gap: Gap, role: str) -> tuple[bool, bool]:
        """Whether the verb has the clause's frame with the entry in this role; and any frame with it there."""
        frames = [] if gap.clause.has(role) else self.frames.get(gap.clause.verb, [])
        argument = (role, gap.sense_class)
        is_exact = _frame([*gap.clause.arguments, argument]) in frames
        return is_exact, any(_frame([argument]) in frame.split() for frame in frames)

    def _options(self, gaps: Sequence[Gap]) -> Options:
        features = []
        for gap in gaps:
            clause = gap.clause
            sense_class = gap.sense_class
            place = f"{min(clause.later, 2)} {clause.ending_tag}"
            values = (
                clause.verb,
                clause.ending,
                clause.tag,
                clause.ending_tag,
                sense_class,
                f"{sense_class} {clause.verb}",
                place,
                self._is_acceptable(gap),
                self._matches(gap, SUBJECT),
                self._matches(gap, OBJECT),
                clause.has(SUBJECT),
                clause.has(OBJECT),
                f"{gap.has_subject} {gap.is_named} {clause.ending_tag}",
                f"{gap.is_first} {place}",
                clause.governor[-1:] == "이",
                class_of(clause.governor.removesuffix("이"), self.classes) == sense_class,
                *(_wide_features(gap) if self.settings.features == "wide" else ()),
            )
            features += [[f"{answer} {number} {value}" for number, value in enumerate(values)] for answer in _ANSWERS]
        return Options.of([len(_ANSWERS)] * len(gaps), [[0, 1, 0], [0, 0, 1], [0, 0, 0]] * len(gaps), features)

    def _gaps(self, paragraph: Paragraph) -> list[Gap]:
        """For its given predicates; or else for each of its own that lacks a subject or an object."""
        text = paragraph.text
        bounds = list(sentence_bounds(paragraph.text, 1000))
        plain = [for_analysis(text[start:end]) for start, end in bounds]
        opening = for_analysis(next(iter(sentences_of(paragraph.definition or text)), ""))[0]
        definition, *sentences = self.analyzer([opening, *(plain_text for plain_text, _ in plain)])
        genus = genus_of(definition)
        sense_class = paragraph.sense_class or class_of(genus, self.classes)
        by_sentence = []
        name = "".join(paragraph.entry.split())
        for number, ((start, end), (plain_text, places), sentence) in enumerate(
            zip(bounds, plain, sentences, strict=True)
        ):
            clauses = [
                clause._replace(start=start + places[clause.start], end=start + places[clause.end - 1] + 1)
                for clause in clauses_of(sentence, self.classes)
            ]
            facts = (
                name in "".join(plain_text.split()),
                any(clause.has(SUBJECT) for clause in clauses),
                not (number or paragraph.definition),
                name,
                genus,
            )
            by_sentence.append(
                [
                    Gap(clause.start, (start, end), clause, sense_class, *facts)
                    for clause in clauses or [_NO_CLAUSE._replace(start=start)]
                ]
            )
        if paragraph.predicates is None:
            return [
                gap
                for gap in chain(*by_sentence)
                if gap.clause.verb and not (gap.clause.has(SUBJECT) and gap.clause.has(OBJECT))
            ]
        return [
            _nearest(by_sentence[bisect_right(bounds, offset, key=lambda span: span[0]) - 1], offset)
            for offset in paragraph.predicates
        ]

    def table(self) -> Rows:
        return Rows({"verb": verb, "frame": frame} for verb, frames in sorted(self.frames.items()) for frame in frames)

    def get_extra_state(self) -> dict[str, Any]:
        return {"classes": self.classes, "precisions": self.precisions, "frames": self.frames}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.classes = state["classes"]
        self.precisions = state["precisions"]
        self.frames = state["frames"]


def _wide_features(gap: Gap) -> list[str]:
    """A predicate mostly shares the subject of a clause near it, or is about the noun that it modifies."""

    def referent(noun: str) -> str:
        if not noun or noun in _PRONOUNS:
            return noun and "pronoun"
        return "entry" if noun in gap.entry or gap.entry in noun else "genus" if noun == gap.genus else "other"

    clause = gap.clause
    before, topic, above = map(referent, clause.subjects or ("", "", ""))
    governor = referent(clause.governor.removesuffix("이"))
    modifies = bool(clause.governor)
    return [
        f"{before} {modifies}",
        f"{topic} {modifies}",
        f"{above} {modifies}",
        f"{before} {topic}",
        f"{governor} {clause.governor[-1:] == '이'}",
        f"{clause.relation} {above}",
        f"{min(len(clause.arguments), 2)} {modifies}",
        f"{clause.tag} {modifies}",
        f"{gap.sense_class == 'PERSON'} {modifies} {before}",
    ]


def _frame(arguments: Sequence[tuple[str, str]]) -> str:
    return " ".join(f"{sense_class}!{case}" for case, sense_class in sorted(arguments))


def _nearest(gaps: Sequence[Gap], start: int) -> Gap:
    return min(gaps, key=lambda gap: max(gap.clause.start - start, start - gap.clause.end + 1, 0))._replace(start=start)
