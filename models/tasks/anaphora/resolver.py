"""The antecedents of third-person pronouns in English: by the rules of Liang and Wu, or with trained weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, ClassVar

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.core.results import Link, Marking, Span
from hanlex.data.records.coreference import Place, Resolved, texts_with_mentions
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.anaphora.antecedents import Case, cases_of
from hanlex.models.tasks.anaphora.noun_phrases import Discourse, Mention, given_mention, read_discourse
from hanlex.models.tasks.anaphora.pronoun_rules import PronounRules, read_pronoun_rules

_PAPERS_THRESHOLDS = 0.8, 0.9
_THRESHOLDS = [tenths / 10 for tenths in range(1, 11)]


@dataclass
class AnaphoraSettings:
    """The resolver.

    Args:
        rules: The file of weights, patterns of an empty "it", and names.
        window: How many sentences back an antecedent may stand.
        pronouns: Let an earlier pronoun be the antecedent, so that links form chains.
        given_mentions: Choose among an item's own "mentions" if it has them, and not among the phrases found.
        analyzer: An English parser, such as en. With none, a tagger's tags give guesses at the links.
    """

    rules: str
    window: int
    pronouns: bool
    given_mentions: bool
    analyzer: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_between(self, 0, 100, "window")


class Resolver(Method):
    settings: AnaphoraSettings
    adjustable: ClassVar[tuple[str, ...]] = ("window", "pronouns", "given_mentions")

    def __init__(self, settings: AnaphoraSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer) if settings.analyzer else None
        self.rules = PronounRules()
        self.thresholds = list(_PAPERS_THRESHOLDS)

    def own_stages(self, train: Sequence[Resolved], discourses: Sequence[Discourse]) -> Iterator[Stage]:
        return iter(())

    def choose(self, discourse: Discourse, cases: Sequence[Case]) -> list[tuple[Mention, float] | None]:
        """Each case has a candidate."""
        raise NotImplementedError

    def stages(self, train: Sequence[Resolved], dev: Sequence[Resolved]) -> Iterator[Stage]:
        self.rules = read_pronoun_rules(self.settings.rules)
        if self.analyzer:
            self.analyzer.choose()
            if not self.analyzer.analyzer.parser or self.analyzer(["He slept."])[0].tags[0] != "PRP":
                raise HanlexError(
                    f"--model.analyzer {self.settings.analyzer}: not a parser of English with Penn's tags. "
                    "Name en, or leave it out."
                )
        discourses = [read_discourse(record.text, self.rules, self.analyzer) for record in train]
        yield once("animacy", lambda: self._learn_thresholds(train, discourses))
        yield from self.own_stages(train, discourses)

    def _learn_thresholds(self, train: Sequence[Resolved], discourses: Sequence[Discourse]) -> None:
        """The pair that tells the most common nouns right, where the file says which are animate."""
        rows = [
            (mention.noun_share or 0, mention.verb_share or 0, is_animate)
            for record, discourse in zip(train, discourses, strict=True)
            for place, is_animate in zip(record.mentions, record.animate, strict=False)
            if (mention := given_mention(discourse, place, self.rules)).kind == "noun"
        ]
        if rows:
            nouns, verbs, wanted = np.array(rows).T
            pairs = product(reversed(_THRESHOLDS), repeat=2)
            right = {(noun, verb): (((nouns >= noun) | (verbs >= verb)) == wanted).sum() for noun, verb in pairs}
            self.thresholds = [*max(right, key=right.__getitem__)]

    def cases(self, discourse: Discourse, given: Sequence[Place] | None, pronouns: bool) -> list[Case]:
        is_given = given is not None and discourse.sentences
        mentions = (
            [given_mention(discourse, place, self.rules) for place in sorted(set(given or ()))]
            if is_given
            else discourse.mentions
        )
        return list(cases_of(discourse, mentions, self.settings.window, pronouns))

    def predict(self, items: Sequence[Any], top_k: int) -> list[Marking]:
        results = []
        for text, given in texts_with_mentions(items):
            discourse = read_discourse(text, self.rules, self.analyzer)
            pleonastic = {
                (mention.start, mention.end)
                for mention in discourse.mentions
                if mention.lemma == "it"
                and self.rules.is_pleonastic(discourse.sentences[mention.sentence].words, mention.head)
            }
            cases = self.cases(discourse, given if self.settings.given_mentions else None, self.settings.pronouns)
            cases = [
                case._replace(
                    candidates=[candidate for candidate in case.candidates if candidate[:2] not in pleonastic]
                )
                for case in cases
            ]
            cases = [case for case in cases if case.candidates and case.pronoun[:2] not in pleonastic]
            chosen = zip(cases, self.choose(discourse, cases) if cases else (), strict=True)
            results.append(_marking(text, pleonastic, [(case.pronoun, *choice) for case, choice in chosen if choice]))
        return results

    def get_extra_state(self) -> dict[str, Any]:
        return {"rules": vars(self.rules), "thresholds": self.thresholds}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.rules = PronounRules(**state["rules"])
        self.thresholds = state["thresholds"]


def _marking(text: str, pleonastic: set[Place], links: Sequence[tuple[Mention, Mention, float]]) -> Marking:
    labels = {(antecedent.start, antecedent.end): ("ANTECEDENT", 1.0) for _, antecedent, _ in links}
    labels |= {(pronoun.start, pronoun.end): ("PRONOUN", round(score, 6)) for pronoun, _, score in links}
    labels |= dict.fromkeys(pleonastic, ("PLEONASTIC", 1.0))
    numbers = {place: number for number, place in enumerate(sorted(labels))}
    referents = dict[Place, Place]()
    spans: list[Span] = [
        {
            "start": start,
            "end": end,
            "text": text[start:end],
            "label": labels[start, end][0],
            "score": labels[start, end][1],
        }
        for start, end in numbers
    ]
    span_links: list[Link] = []
    for pronoun, antecedent, score in links:
        place = (pronoun.start, pronoun.end)
        target = (antecedent.start, antecedent.end)
        referents[place] = referents.get(target, target)
        span_links.append(
            {
                "from": numbers[place],
                "to": numbers[target],
                "label": "antecedent",
                "score": round(score, 6),
                "referent": numbers[referents[place]],
            }
        )
    return {"input": text, "spans": spans, "links": span_links}
