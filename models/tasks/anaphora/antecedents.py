"""A pronoun's candidates, as the heuristics see them and as the learned ranker does."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import NO_HEAD, Analysis
from hanlex.data.records.coreference import FEMALE, MALE, NEUTER, PLURAL, PRONOUNS
from hanlex.models.tasks.anaphora.noun_phrases import Discourse, Mention, are_conjoined, linked_word
from hanlex.models.tasks.anaphora.pronoun_rules import noun_class
from hanlex.text.word_categories import Category

MEASURES = 19

_CLAUSE_SIGNALS = Category.VERB + Category.PUNCTUATION + Category.CONJUNCTION + Category.RELATIVE_PRONOUN
_MOST_CANDIDATES = 60
_COUNTED_BACK = 200  # mentions, for frequency


class Case(NamedTuple):
    pronoun: Mention
    candidates: list[Mention]  # the nearest first
    counts: Counter[str]  # of the lemmas before it


def cases_of(discourse: Discourse, mentions: Sequence[Mention], window: int, with_pronouns: bool) -> Iterator[Case]:
    """`mentions` are in order. Where the window holds none, any of the text's will do, earlier or later."""
    for position, pronoun in enumerate(mentions):
        if pronoun.lemma not in PRONOUNS or pronoun.stop - pronoun.first > 1:
            continue
        usable = [
            mention
            for mention in reversed(mentions[max(position - _MOST_CANDIDATES, 0) : position])
            if mention.end <= pronoun.start
            and (mention.kind != "pronoun" or (with_pronouns and mention.lemma in PRONOUNS))
        ]
        near = [mention for mention in usable if pronoun.sentence - mention.sentence <= window]
        # Where only a few mentions are given, each is a candidate.
        later = (
            [mention for mention in mentions[position + 1 :] if mention.kind != "pronoun"] if len(mentions) < 4 else []
        )
        stop = bisect_left(discourse.mentions, pronoun.start, key=lambda mention: mention.start)
        earlier = discourse.mentions[max(stop - _COUNTED_BACK, 0) : stop]
        words = Counter(lemma for mention in earlier for lemma in _names(discourse, mention))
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


def candidate_features(
    discourse: Discourse, case: Case, thresholds: Sequence[float]
) -> Iterator[tuple[list[float], list[str]]]:
    """Each candidate's measures and features."""
    pronoun, agreeing = case.pronoun, 0
    here = discourse.sentences[pronoun.sentence]
    kind = "person" if pronoun.gender in (MALE, FEMALE) else pronoun.gender
    form = "reflexive" if "sel" in pronoun.lemma else pronoun.role
    for candidate in case.candidates:
        agrees = agreements(pronoun, candidate, thresholds)
        sentence = discourse.sentences[candidate.sentence]
        words = ["^", *sentence.lemmas, "$", "$"]
        tags = ["^", *sentence.tags, "$", "$"]
        back = min(pronoun.sentence - candidate.sentence, 3)
        is_later = candidate.start > pronoun.start
        between = here.categories[candidate.stop : pronoun.first] if not back else sentence.categories[candidate.stop :]
        gap = "".join(category for category in between if category in _CLAUSE_SIGNALS)
        preceding = sentence.categories[: candidate.first]
        is_first = Category.NOUN not in preceding and Category.PRONOUN not in preceding
        is_aside = sentence.words[: candidate.first].count("(") > sentence.words[: candidate.first].count(")")
        verbs = Category.VERB in preceding, Category.VERB in sentence.categories[candidate.stop : candidate.stop + 3]
        same = candidate.gender == pronoun.gender
        shares_head = not back and here.heads[pronoun.head] == here.heads[candidate.head] >= 0
        measures = [0, *heuristics(discourse, case, candidate), *agrees, same, is_later, is_first, is_aside]
        measures += [
            math.log1p(abs(pronoun.start - candidate.end) / 5),
            math.log1p(agreeing),
            candidate.noun_share or 0,
            all(agrees),
        ]
        features = [
            *(
                f"{kind} {value}"
                for value in (
                    f"{candidate.kind} {agrees} {same}",
                    f"class {candidate.kind} {noun_class(candidate.lemma)}",
                    f"head {candidate.lemma}",
                    f"after {candidate.kind} {words[candidate.first]}",
                    f"opens {words[candidate.first + 1] if candidate.kind == 'noun' else tags[candidate.first + 1]}",
                )
            ),
            *(
                f"{form} {back} {value}"
                for value in (
                    candidate.role,
                    candidate.kind,
                    f"gap {gap[:3]}",
                    f"end {gap[-2:]}",
                    f"{verbs}",
                    f"{min(agreeing, 3)}",
                )
            ),
            f"before {words[candidate.first]}",
            f"next {words[candidate.stop + 1]}",
            f"tags {tags[candidate.first]} {tags[candidate.stop + 1]}",
            f"later tags {tags[candidate.stop + 1]} {tags[candidate.stop + 2]}",
            f"{candidate.role} {verbs} {is_first} {bool(back)}",
            f"{form} shares {candidate.role} {shares_head}",
        ]
        if discourse.is_parsed:
            features += [f"{form} {value}" for value in _tree_features(sentence, candidate, None if back else pronoun)]
        yield measures, features
        agreeing += all(agrees)


def _tree_features(sentence: Analysis, candidate: Mention, pronoun: Mention | None) -> list[str]:
    """The candidate's place in its tree, and the path from it to a pronoun of the same sentence."""
    above = _path_to_root(sentence, linked_word(sentence, candidate.head))
    relations = [sentence.relations[word] for word in above]
    place = [f"depth {min(len(above), 6)}", f"relation {relations[0]}", f"under {relations[:2]}"]
    if not pronoun:
        return place
    from_pronoun = _path_to_root(sentence, pronoun.head)
    up, down = (
        len([word for word in path if word not in other])
        for path, other in ((above, from_pronoun), (from_pronoun, above))
    )
    branch = sentence.relations[from_pronoun[down - 1]] if down else ""
    return [
        *(f"here {value}" for value in place),
        f"steps {min(up, 3)} {min(down, 4)}",
        f"path {min(up, 3)} {relations[0]} {min(down, 3)}",
        f"branches {relations[:up][-2:]} {branch}",
    ]


def _path_to_root(sentence: Analysis, word: int) -> list[int]:
    path = [word]
    while sentence.heads[path[-1]] != NO_HEAD:
        path.append(sentence.heads[path[-1]])
    return path
