"""The spellings of single words: from a list, by the rules of their origin, or from the letter model."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from hanlex.core.batching import batch_words
from hanlex.core.results import Scored
from hanlex.data.records.listed_names import ANY_ORIGIN, ListedName
from hanlex.models.transduction.candidate_scores import MODEL_CANDIDATES, Pool, pooled
from hanlex.models.transduction.name_knowledge import NameKnowledge
from hanlex.models.transduction.name_lists import NameList
from hanlex.models.transduction.origin_rules import OriginRules
from hanlex.models.transduction.origins import ENGLISH, RuleReading
from hanlex.text.hangul import to_jamo

GLOSSARY, RULES, MODEL = "glossary", "rules", "model"

_EXACT_RULES, _OTHER_RULES = 0.95, 0.85  # how often rules are right for a word of their own language

# Given a batch of words in the model's symbols, their origin or "", and how many spellings are wanted.
LetterModel = Callable[[list[str], str, int], list[Scored]]


class Word(NamedTuple):
    symbols: str  # as the letter model reads it
    written: str  # in lower case, with its accents; empty for a part of an overlong word
    origin: str
    is_inside: bool = False  # a name of several words


class Spelling(NamedTuple):
    scored: Scored
    source: str  # of the best
    origin: str = ""
    is_listed: bool = False


@dataclass
class WordSpeller:
    knowledge: NameKnowledge
    letter_model: LetterModel
    batch_symbols: int
    writes_hangul: bool
    looks_up: bool
    guesses_origin: bool

    def __call__(self, words: Iterable[Word], top_k: int, most: int | None = None) -> dict[Word, Spelling]:
        """At least `top_k` spellings of each, where there are as many. Those after `most` may be left out."""
        by_origin = defaultdict(list)
        for word in dict.fromkeys(words):
            by_origin[word.origin].append(word)
        spellings: dict[Word, Spelling] = {}
        for origin, group in by_origin.items():
            by_rules = self._by_rules(group, self.rules_of(origin))
            listed = {
                word: entry for word in self._perhaps_listed(group) if (entry := self._listed(word, by_rules.get(word)))
            }
            # A list's spelling comes first whatever the model says, so the model only adds alternatives.
            needed = [word for word in group if word not in listed or (top_k > 1 and listed[word].source != GLOSSARY)]
            spellings |= self._guessed(needed, origin, top_k, most)
            for preferred in (by_rules, listed):
                spellings |= {word: _before(first, spellings.get(word)) for word, first in preferred.items()}
        return spellings

    def rules_of(self, origin: str) -> OriginRules | None:
        return self.knowledge.rules.get(origin) if origin and self.writes_hangul else None

    def known(self, entries: Sequence[ListedName], origin: str, ruled: str | None = None) -> list[ListedName]:
        """The entries that fit an origin. `ruled` is what its rules write, for a single word."""
        if not origin:
            return list(entries)
        matching = [entry for entry in entries if entry.origin in (origin, ANY_ORIGIN)]
        if matching or origin == ENGLISH:
            return matching or list(entries)
        language, unlabelled = self.rules_of(origin), [entry for entry in entries if not entry.origin]
        if ruled is None or language is None:
            return unlabelled
        # Charles is not 찰스 in French, but custom may differ a little from the rules, as in 베토벤.
        slack = 0 if language.is_exact else 1
        return [entry for entry in unlabelled if Levenshtein.distance(to_jamo(entry.target), to_jamo(ruled)) <= slack]

    def pool(self, words: Sequence[Word], by_model: Sequence[Scored]) -> tuple[Pool, list[list[RuleReading]]]:
        """For words of one origin."""
        knowledge, written = self.knowledge, [word.written for word in words]
        by_rules: list[list[RuleReading]] = [[] for _ in words]
        if self.guesses_origin and knowledge.guessed_origins and not words[0].origin:
            languages = [knowledge.rules[origin] for origin in knowledge.guessed_origins]
            by_rules = knowledge.guesser.readings(written, languages)
        return pooled([word.symbols for word in words], by_model, by_rules, knowledge.target_words), by_rules

    def _perhaps_listed(self, words: list[Word]) -> list[Word]:
        if self.knowledge.glossary:
            return words
        known = self.knowledge.known
        return [word for word in words if word.is_inside or known.may_have(word.written)] if self.looks_up else []

    def _listed(self, word: Word, ruled: Spelling | None) -> Spelling | None:
        if not word.written:
            return None
        find = NameList.inside if word.is_inside else NameList.__getitem__
        if self.knowledge.glossary and (entries := find(self.knowledge.glossary, word.written)):
            return listed_spelling(preferring(entries, word.origin))
        entries = find(self.knowledge.known, word.written) if self.looks_up and self.knowledge.known else []
        if word.origin in self.knowledge.learnt_origins and word.origin != ENGLISH and not ruled:
            entries = [entry for entry in entries if entry.origin]  # the network knows this language better
        entries = self.known(entries, word.origin, ruled.scored[0][0] if ruled else None)
        return listed_spelling(entries) if entries else None

    def _by_rules(self, words: Sequence[Word], language: OriginRules | None) -> dict[Word, Spelling]:
        if language is None:
            return {}
        accepted = [word for word in words if word.written and language.accepts(word.written)]
        score = _EXACT_RULES if language.is_exact else _OTHER_RULES
        texts = zip(accepted, language([word.written for word in accepted]), strict=True)
        return {word: Spelling([(text, score)], RULES, language.origin) for word, text in texts if text}

    def _guessed(self, words: Sequence[Word], origin: str, top_k: int, most: int | None) -> dict[Word, Spelling]:
        by_symbols = defaultdict(list)
        for word in words:
            by_symbols[word.symbols].append(word)
        weights = self.knowledge.weights
        spellings: dict[Word, Spelling] = {}
        for batch in batch_words(list(by_symbols), self.batch_symbols):
            scored = self.letter_model(batch, origin, top_k if weights is None else max(top_k, MODEL_CANDIDATES))
            group = [word for symbols in batch for word in by_symbols[symbols]]
            by_model = [options for symbols, options in zip(batch, scored, strict=True) for _ in by_symbols[symbols]]
            if weights is None:
                spellings |= {word: Spelling(options, MODEL) for word, options in zip(group, by_model, strict=True)}
                continue
            pool, by_rules = self.pool(group, by_model)
            spellings |= dict(
                zip(group, map(_credited, pool.ranked(np.array(weights), most), by_model, by_rules), strict=True)
            )
        return spellings


def preferring(entries: Sequence[ListedName], origin: str) -> list[ListedName]:
    return sorted(entries, key=lambda entry: bool(origin) and entry.origin != origin)


def listed_spelling(entries: Sequence[ListedName]) -> Spelling:
    """Later spellings of a name get shares that fall as the square of their rank."""
    targets = list(dict.fromkeys(entry.target for entry in entries))
    shares, best = [1 / rank**2 for rank in range(1, len(targets) + 1)], entries[0]
    scored = [(target, best.score * share / sum(shares)) for target, share in zip(targets, shares, strict=True)]
    return Spelling(scored, best.list_name, best.origin.strip(ANY_ORIGIN), is_listed=True)


def _credited(scored: Scored, by_model: Scored, by_rules: Sequence[RuleReading]) -> Spelling:
    """The rules get the credit only where they overrule the model."""
    if scored and not (by_model and by_model[0][0] == scored[0][0]):
        agreeing = [reading for reading in by_rules if reading.text == scored[0][0]]
        if agreeing:
            return Spelling(scored, RULES, max(agreeing, key=lambda reading: reading.probability).origin)
    return Spelling(scored, MODEL)


def _before(first: Spelling, second: Spelling | None) -> Spelling:
    """The second's other candidates follow, and share the probability that the first leaves."""
    if not second:
        return first
    given = dict(first.scored)
    left = min(1 - sum(given.values()), *given.values())
    return first._replace(scored=first.scored + [(text, left * p) for text, p in second.scored if text not in given])
