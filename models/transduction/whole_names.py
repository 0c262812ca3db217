"""What only a whole name tells: its language, whether its words are closed up, and whether it is attested."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from hanlex.core.packaged import packaged_table
from hanlex.core.results import Scored
from hanlex.models.transduction.origin_rules import OriginRules
from hanlex.models.transduction.word_speller import WordSpeller

_MOST_WORDS = 4
_SURE_OF_CLOSING = 0.8
_EAST_ASIAN = 0.8  # the probability that a name is Chinese or Japanese, if it looks so
_SUREST = 0.95  # a real name may be another person's
_MISREAD = 0.15  # the odds that words which are right alone are wrong together
_RULE_READING = 0.002  # the probability that some language's rules spell a whole name, if nothing else speaks for it
_ATTESTED_LOG_ODDS = 8.0  # few wrong spellings of several words are a real name by chance


def rescored(name: str, origin: str, scored: Scored, speller: WordSpeller) -> tuple[Scored, str]:
    """For Hangul. Also gives the origin whose rules wrote the best spelling, if that is why it won."""
    words, knowledge = name.lower().split(), speller.knowledge
    if not (2 <= len(words) <= _MOST_WORDS and all(word.isalpha() for word in words) and " " in scored[0][0]):
        return scored, ""
    closed = knowledge.spacing.closed(words)
    if len(words) > 2 or closed < _SURE_OF_CLOSING:
        closed = min(closed, 0.4)  # spaces are never wrong enough to be given up on a doubt
    odds: dict[str, float] = defaultdict(float)
    for text, probability in scored:
        odds[text] += probability * (1 - closed)
        odds[text.replace(" ", "")] += probability * closed
    unfound = max(1 - sum(odds.values()), 0.0) + _MISREAD

    ruled = {}
    languages = knowledge.rules.values() if speller.guesses_origin and not origin else ()
    for language in (language for language in languages if all(map(language.accepts, words))):
        if _looks_east_asian(words, language):
            text = language.space.join(language(words))
            odds[text] += _EAST_ASIAN / (1 - _EAST_ASIAN)
            ruled[text] = language.origin
        elif len(knowledge.target_words.keys):
            spellings = language(words)
            for text in {" ".join(spellings), "".join(spellings)} - odds.keys():
                if knowledge.target_words([text])[0]:
                    odds[text], ruled[text] = _RULE_READING, language.origin
    # Wikipedia often spells Japanese its own way, and the official table is not to lose to that.
    by_table = [text for text in ruled if odds[text] > 1]
    attested = knowledge.target_words(list(odds)).tolist() if not by_table else [0.0] * len(odds)
    for text, weight in zip(list(odds), attested, strict=True):
        odds[text] *= math.exp(_ATTESTED_LOG_ODDS) if weight else 1.0
    total = sum(odds.values()) / _SUREST + unfound
    ranked = sorted(((text, value / total) for text, value in odds.items()), key=lambda pair: -pair[1])
    return ranked, ruled.get(ranked[0][0], "")


def needs_own_characters(name: str, origin: str, rules: Mapping[str, OriginRules]) -> bool:
    """Whether a name is, or looks, Chinese or Japanese."""
    if origin:
        return origin in ("zh", "ja")
    words = name.lower().replace("-", " ").split()
    if not 0 < len(words) <= _MOST_WORDS:
        return False
    languages = rules["zh"], rules["ja"]
    return any(all(map(language.accepts, words)) and _looks_east_asian(words, language) for language in languages)


def _looks_east_asian(words: list[str], language: OriginRules) -> bool:
    """For words that a language's spelling allows: by their letters, or by a Chinese surname beside a given name."""
    if language.origin == "zh" and len(words) > 1 and not _surnames().isdisjoint((words[0], words[-1])):
        return True
    return language.origin in ("zh", "ja") and bool(language.are_typical(words).any())


@cache
def _surnames() -> frozenset[str]:
    return frozenset(packaged_table(__file__, "chinese_surnames.yaml").split())
