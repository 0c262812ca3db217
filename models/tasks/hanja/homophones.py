"""Choosing among a word's spellings, of which one may be its Hangul.

A log-linear prior weighs how common each spelling is, and whether the word is a name. Counts from running text replace
it as far as the sentence is of that text's field. The sentence's other words then have their say.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hanlex.core.results import Scored
from hanlex.models.analysis import korean_morphemes
from hanlex.models.analysis.kiwi import kiwi_similarities
from hanlex.models.tasks.hanja import word_lists
from hanlex.models.tasks.hanja.spelling_evidence import SpellingEvidence
from hanlex.models.tasks.hanja.text_counts import TextCounts
from hanlex.models.tasks.hanja.text_words import NAME, VERB_ROOT, Word

Shares = dict[str, float]  # by spelling


class _Weights(NamedTuple):
    """In log odds. They were chosen on dev sentences of law and of news."""

    rank: float = 0.8  # for the log of its place in the dictionary's order
    rank_without_scores: float = 2.0
    frequency: float = 5.0
    uses: float = 1.1  # for the log of its uses inside longer entries
    text_uses: float = 0.3
    listed_sense: float = 9.0  # for being in the list of senses
    measured_share: float = 0.25  # of the measures above, what a listed sense keeps
    usual_sense: float = 1.5
    only_sense: float = 4.0
    known_name: float = 2.0  # for a listed name that the tagger did not call one
    tagged_name: float = 10.0
    place: float = 1.5  # for the log of its uses before 市 and the like
    verb: float = 4.0  # for being the root of a 하다 verb
    compound: float = 0.8  # for the speller's log probability
    listed_cues: float = 9.0
    compound_cues: float = 4.0


_WEIGHTS = _Weights()
_UNRELATED = 0.3  # the similarity that any two words may have
_REACH = 12  # characters, over which a word's say falls to a half
_PRIOR_COUNT = 1.0  # what the prior is worth beside the text's counts
_UNCONVERTED_COUNT = 0.03  # mixed script leaves most Sino-Korean words in Hangul, so doing so says little
_NATIVE_COUNT = 0.5  # it says more of a word that is listed as native
_MAY_STAY = 0.1  # and nothing of a word that is less likely than this to stay in Hangul
_UNPROPOSED = 0.01  # the share of a spelling that the speller did not propose
_NEGLIGIBLE = 1e-4


class Context(NamedTuple):
    """Of one word. By default it stands alone."""

    neighbours: tuple[str, ...] = ()  # the keys of its pairs with the words on either side
    nearby: Sequence[tuple[str, int]] = ()  # the sentence's other content words, with their distances
    field_probability: float = 0.0
    in_compound: Mapping[str, float] = {}  # the speller's shares, if it is part of a compound or is unlisted


class Homophones:
    def __init__(self, dictionary: Mapping[str, Sequence[str]], evidence: SpellingEvidence, counts: TextCounts) -> None:
        self._dictionary = dictionary
        self._evidence = evidence
        self._counts = counts

    def __call__(self, word: Word, context: Context) -> Scored:
        """Probabilities, the highest first."""
        prior = self._prior(word, context.in_compound)
        key = count_key(word, is_attached=bool(context.in_compound))
        in_field = self._with_counts(prior, key, word.hangul)
        weight = context.field_probability
        shares = {hanja: weight * share + (1 - weight) * prior.get(hanja, 0.0) for hanja, share in in_field.items()}
        shares = {hanja: share for hanja, share in shares.items() if share > _NEGLIGIBLE}
        if len(shares) > 1 and context.nearby:
            shares = _softmax(
                {hanja: math.log(share) + self._fit(word, hanja, context.nearby) for hanja, share in shares.items()}
            )
        for neighbour in context.neighbours:
            shares = self._with_counts(shares, f"{key} {neighbour}", word.hangul)
        return sorted(shares.items(), key=lambda scored: -scored[1])

    def _prior(self, word: Word, in_compound: Mapping[str, float]) -> Shares:
        options = self._options(word)
        if in_compound and (len(word.hangul) == 1 or not options):
            return dict(in_compound)
        if not options:
            return {word.hangul: 1.0}
        scores = {hanja: self._score(word, hanja, rank) for rank, hanja in enumerate(options, 1)}
        if in_compound:
            for hanja in scores:
                scores[hanja] += _WEIGHTS.compound * math.log(in_compound.get(hanja, 0.0) + _UNPROPOSED)
        return _softmax(scores)

    def _options(self, word: Word) -> Sequence[str]:
        """Empty if the word stays in Hangul."""
        hangul = word.hangul
        if word.tag == VERB_ROOT and (roots := self._verb_roots(hangul)):
            return roots
        listed = self._dictionary.get(hangul, ())
        if len(hangul) == 1:
            return _one_syllable_options(word) if listed and word.tag != VERB_ROOT else []
        if hangul in word_lists.all_native_words():
            # A native word may have a Sino-Korean homophone that the context can call up: 부채 and 負債.
            senses = [hanja for hanja in _listed_senses(hangul) if hanja in listed]
            return [hangul, *senses] if senses else []
        name = word_lists.proper_names().get(hangul)
        if not (name or self._is_credible(word, listed)):
            return []
        # A dictionary with scores is a general one, whose gaps the lists may fill. Any other may be a field's own.
        fills_gaps = bool(listed and self._evidence.frequencies)
        names = [name] if name and (fills_gaps or word.tag == NAME) else []
        senses = _listed_senses(hangul) if fills_gaps else []
        return list(dict.fromkeys([*listed, *names, *senses]))

    def _verb_roots(self, hangul: str) -> list[str]:
        verbs = self._dictionary.get(f"{hangul}하다", ())
        usual = word_lists.verb_roots().get(hangul)
        return [usual] if usual else [verb.removesuffix("하다") for verb in verbs if verb.endswith("하다")]

    def _is_credible(self, word: Word, listed: Sequence[str]) -> bool:
        """A short name or adverb that sounds like some obscure word is seldom that word."""
        evidence = self._evidence
        if len(word.hangul) > 2 or not evidence.frequencies:
            return True
        if word.tag == NAME:
            return any(hanja in evidence.place_uses or evidence.uses.get(hanja, 0) > 2 for hanja in listed)
        if word.tag in korean_morphemes.MODIFIERS:
            is_known = word.hangul in word_lists.senses()
            return is_known or any(hanja in evidence.frequencies or word.hangul[-1] == hanja[-1] for hanja in listed)
        return True

    def _score(self, word: Word, hanja: str, rank: int) -> float:
        if len(word.hangul) == 1 or word.hangul in word_lists.all_native_words():
            return _WEIGHTS.usual_sense * (rank == 1)
        score = self._commonness(word.hangul, hanja, rank)
        is_name = hanja == word_lists.proper_names().get(word.hangul)
        if word.tag == NAME:
            return (
                score
                + _WEIGHTS.tagged_name * is_name
                + _WEIGHTS.place * math.log1p(self._evidence.place_uses.get(hanja, 0))
            )
        if word.makes_verb:
            return score + _WEIGHTS.verb * (hanja in self._verb_roots(word.hangul)) - _WEIGHTS.tagged_name * is_name
        return score + _WEIGHTS.known_name * (is_name and hanja not in _listed_senses(word.hangul))

    def _commonness(self, hangul: str, hanja: str, rank: int) -> float:
        evidence = self._evidence
        score = _WEIGHTS.uses * math.log1p(evidence.uses.get(hanja, 0))
        senses = _listed_senses(hangul)
        if not evidence.frequencies:  # then the dictionary's order is all that says which common word is commonest
            return score / 2 - _WEIGHTS.rank_without_scores * math.log(rank) + _WEIGHTS.listed_sense * (hanja in senses)
        score += _WEIGHTS.frequency * evidence.frequencies.get(hanja, 0.0) - _WEIGHTS.rank * math.log(rank)
        if hanja in senses:  # the measures are too rough to order common words, so the list does
            lead = _WEIGHTS.only_sense if len(senses) == 1 else _WEIGHTS.usual_sense
            return _WEIGHTS.listed_sense + _WEIGHTS.measured_share * score + lead * (hanja == senses[0])
        text_uses = 0 if senses else self._counts.spellings.get(hangul, {}).get(hanja, 0)
        return score + _WEIGHTS.text_uses * math.log1p(text_uses)

    def _with_counts(self, shares: Shares, key: str, hangul: str) -> Shares:
        """The mean of a Dirichlet posterior."""
        counts: Shares = dict(self._counts.spellings.get(key, {}))
        if hangul in counts:
            worth = _NATIVE_COUNT if hangul in word_lists.all_native_words() else _UNCONVERTED_COUNT
            counts[hangul] *= worth if shares.get(hangul, 0.0) > _MAY_STAY else 0.0
        total = sum(counts.values()) + _PRIOR_COUNT
        merged = {
            hanja: (counts.get(hanja, 0.0) + _PRIOR_COUNT * shares.get(hanja, 0.0)) / total for hanja in shares | counts
        }
        return {hanja: share for hanja, share in merged.items() if share}

    def _fit(self, word: Word, hanja: str, nearby: Sequence[tuple[str, int]]) -> float:
        """How well a spelling goes with the other words, by the cues of the list or else by those of its compounds."""
        senses = word_lists.senses().get(word.hangul, ())
        if any(sense.cues for sense in senses):
            cues = next((sense.cues for sense in senses if sense.hanja == hanja), ())
            return _WEIGHTS.listed_cues * _likeness(cues, nearby)
        return _WEIGHTS.compound_cues * _likeness(tuple(self._evidence.cues.get(hanja, "").split()), nearby)


def count_key(word: Word, is_attached: bool) -> str:
    """What a word is counted under. One syllable is a different word in each of its uses."""
    if len(word.hangul) > 1:
        return word.hangul
    use = "attached" if is_attached else "counter" if word.follows_number else word.tag
    return f"{word.hangul}/{use}"


def _one_syllable_options(word: Word) -> list[str]:
    syllable = word.hangul
    if word.follows_number and syllable in word_lists.counters():
        return [word_lists.counters()[syllable]]
    if syllable in word_lists.all_native_words() or (syllable == "제" and word.tag != "XPN"):  # else it is "my"
        return []
    senses = _listed_senses(syllable)
    if senses:
        return senses[:1] if word.tag in korean_morphemes.MODIFIERS else senses
    return list(word_lists.one_syllable_words().get(syllable, ""))


def _listed_senses(hangul: str) -> list[str]:
    return [sense.hanja for sense in word_lists.senses().get(hangul, ())]


def _likeness(cues: tuple[str, ...], nearby: Sequence[tuple[str, int]]) -> float:
    """The two words that are most like a cue count, and the nearer the more."""
    if not cues:
        return 0.0
    says = [
        max(max(kiwi_similarities(word, cues)) - _UNRELATED, 0.0) / (1 + distance / _REACH) for word, distance in nearby
    ]
    return sum(sorted(says)[-2:])


def _softmax(scores: Shares) -> Shares:
    top = max(scores.values())
    weights = {hanja: math.exp(score - top) for hanja, score in scores.items()}
    total = sum(weights.values())
    return {hanja: weight / total for hanja, weight in weights.items()}
