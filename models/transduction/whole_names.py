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
_PINYIN = 0.9  # the probability that a name is Chinese, if it looks so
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
    unfound = max(1 - sum(odds.values()), 0.0)

    ruled = {}
    languages = knowledge.rules.values() if speller.guesses_origin and not origin else ()
    for language in (language for language in languages if all(map(language.accepts, words))):
        if language.origin == "zh" and _is_pinyin(words, language):
            text = language.space.join(language(words))
            odds[text] += _PINYIN / (1 - _PINYIN)
            ruled[text] = language.origin
        elif len(knowledge.target_words.keys):
            spellings = language(words)
            for text in {" ".join(spellings), "".join(spellings)} - odds.keys():
                if knowledge.target_words([text])[0]:
                    odds[text], ruled[text] = _RULE_READING, language.origin
    for text, weight in zip(list(odds), knowledge.target_words(list(odds)).tolist(), strict=True):
        odds[text] *= math.exp(_ATTESTED_LOG_ODDS) if weight else 1.0
    total = sum(odds.values()) + unfound or 1.0
    ranked = sorted(((text, value / total) for text, value in odds.items()), key=lambda pair: -pair[1])
    return ranked, ruled.get(ranked[0][0], "")


def needs_own_characters(name: str, origin: str, rules: Mapping[str, OriginRules]) -> bool:
    """Whether a name is, or looks, Chinese or Japanese."""
    if origin:
        return origin in ("zh", "ja")
    words = name.lower().replace("-", " ").split()
    if not 0 < len(words) <= _MOST_WORDS:
        return False
    chinese, japanese = rules["zh"], rules["ja"]
    if all(map(chinese.accepts, words)) and _is_pinyin(words, chinese):
        return True
    return all(map(japanese.accepts, words)) and bool(japanese.are_typical(words).any())


def _is_pinyin(words: list[str], chinese: OriginRules) -> bool:
    """For words that pinyin can spell: by their letters, or by being a surname and a given name."""
    has_surname = len(words) > 1 and not _surnames().isdisjoint((words[0], words[-1]))
    return has_surname or bool(chinese.are_typical(words).any())


@cache
def _surnames() -> frozenset[str]:
    return frozenset(packaged_table(__file__, "chinese_surnames.yaml").split())
