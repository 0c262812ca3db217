"""A pronoun's candidates, as the heuristics see them and as the learned ranker does."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.data.records.coreference import FEMALE, MALE, NEUTER, PLURAL, PRONOUNS
from hanlex.models.tasks.anaphora.noun_phrases import Discourse, Mention, are_conjoined
from hanlex.models.tasks.anaphora.pronoun_rules import noun_class

MEASURES = 19

_MOST_CANDIDATES = 60
_COUNTED_BACK = 200  # mentions, for frequency


class Case(NamedTuple):
    pronoun: Mention
    candidates: list[Mention]  # the nearest first
    counts: Counter[str]  # of the lemmas before it


def cases_of(discourse: Discourse, mentions: Sequence[Mention], window: int, with_pronouns: bool) -> Iterator[Case]:
    """`mentions` are in order. Where the window holds none, any of the text's will do, earlier or later."""
    for at, pronoun in enumerate(mentions):
        if pronoun.lemma not in PRONOUNS or pronoun.stop - pronoun.first > 1:
            continue
        usable = [
            one
            for one in reversed(mentions[max(at - _MOST_CANDIDATES, 0) : at])
            if one.end <= pronoun.start and (one.kind != "pronoun" or (with_pronouns and one.lemma in PRONOUNS))
        ]
        near = [one for one in usable if pronoun.sentence - one.sentence <= window]
        # Where only a few mentions are given, each is a candidate.
        later = [one for one in mentions[at + 1 :] if one.kind != "pronoun"] if len(mentions) < 4 else []
        stop = bisect_left(discourse.found, pronoun.start, key=lambda one: one.start)
        earlier = discourse.found[max(stop - _COUNTED_BACK, 0) : stop]
        words = Counter(lemma for one in earlier for lemma in _names(discourse, one))
        yield Case(pronoun, (usable if len(mentions) < 4 else near or usable) + later, words)


def _names(discourse: Discourse, mention: Mention) -> Sequence[str]:
    lemmas = discourse.sentences[mention.sentence].lemmas
    return lemmas[mention.first : mention.head + 1] if mention.kind == "name" else [mention.lemma]


def agreements(pronoun: Mention, candidate: Mention, thresholds: Sequence[float]) -> tuple[bool, bool, bool]:
    """In number, gender and animacy."""
    animate = candidate.is_animate(*thresholds)
    gender = pronoun.gender == PLURAL or candidate.gender in ("", pronoun.gender)
    animacy = pronoun.gender == PLURAL or animate is None or animate == (pronoun.gender != NEUTER)
    return pronoun.is_plural == candidate.is_plural, gender, animacy


def heuristics(discourse: Discourse, case: Case, candidate: Mention) -> list[float]:
    """In the order of `HEURISTICS`. A constraint is negative."""
    pronoun = case.pronoun
    # A possessive has no function in the clause to be parallel with, and mostly stands for the subject.
    role = "subject" if pronoun.role == "possessor" else pronoun.role
    frequency = max(case.counts[lemma] for lemma in _names(discourse, candidate))
    return [
        candidate.role == role,
        bool(pronoun.verb) and (candidate.verb, candidate.role) == (pronoun.verb, pronoun.role),
        candidate.is_definite,
        min(math.log2(max(frequency, 1)), 2) / 2,
        -abs(pronoun.sentence - candidate.sentence),
        candidate.role != "prepositional",
        -are_conjoined(discourse.sentences[pronoun.sentence], candidate, pronoun),
    ]


def described(discourse: Discourse, case: Case, thresholds: Sequence[float]) -> Iterator[tuple[list[float], list[str]]]:
    """Each candidate's measures and features."""
    pronoun, agreeing = case.pronoun, 0
    here = discourse.sentences[pronoun.sentence]
    kind = "person" if pronoun.gender in (MALE, FEMALE) else pronoun.gender
    form = "reflexive" if "sel" in pronoun.lemma else pronoun.role
    for one in case.candidates:
        agrees, sentence = agreements(pronoun, one, thresholds), discourse.sentences[one.sentence]
        words, tags = ["^", *sentence.lemmas, "$", "$"], ["^", *sentence.tags, "$", "$"]
        back, is_later = min(pronoun.sentence - one.sentence, 3), one.start > pronoun.start
        between = here.categories[one.stop : pronoun.first] if not back else sentence.categories[one.stop :]
        gap = "".join(letter for letter in between if letter in "V,CW")
        is_first = "N" not in sentence.categories[: one.first] and "R" not in sentence.categories[: one.first]
        is_aside = sentence.words[: one.first].count("(") > sentence.words[: one.first].count(")")
        verbs = "V" in sentence.categories[: one.first], "V" in sentence.categories[one.stop : one.stop + 3]
        same = one.gender == pronoun.gender
        measures = [0, *heuristics(discourse, case, one), *agrees, same, is_later, is_first, is_aside]
        measures += [
            math.log1p(abs(pronoun.start - one.end) / 5),
            math.log1p(agreeing),
            one.noun_share or 0,
            all(agrees),
        ]
        features = [
            *(
                f"{kind} {value}"
                for value in (
                    f"{one.kind} {agrees} {same}",
                    f"class {one.kind} {noun_class(one.lemma)}",
                    f"head {one.lemma}",
                    f"after {one.kind} {words[one.first]}",
                    f"opens {words[one.first + 1] if one.kind == 'noun' else tags[one.first + 1]}",
                )
            ),
            *(
                f"{form} {back} {value}"
                for value in (
                    one.role,
                    one.kind,
                    f"gap {gap[:3]}",
                    f"end {gap[-2:]}",
                    f"{verbs}",
                    f"{min(agreeing, 3)}",
                )
            ),
            f"before {words[one.first]}",
            f"next {words[one.stop + 1]}",
            f"tags {tags[one.first]} {tags[one.stop + 1]}",
            f"later tags {tags[one.stop + 1]} {tags[one.stop + 2]}",
            f"{one.role} {verbs} {is_first} {bool(back)}",
            f"{form} shares {one.role} {not back and here.heads[pronoun.head] == here.heads[one.head] >= 0}",
        ]
        yield measures, features
        agreeing += all(agrees)
