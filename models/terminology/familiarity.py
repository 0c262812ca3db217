"""How common a word is in general language, which speaks against its being a term."""

import math
from functools import cache, lru_cache

from hanlex.core.extras import is_installed
from hanlex.data.resources.word_lists import jieba_dictionary
from hanlex.data.resources.wordnet import has_wordnet, wordnet
from hanlex.models.analysis.brill import is_listed
from hanlex.models.analysis.kiwi import kiwi_log_probability
from hanlex.models.analysis.languages import language_of
from hanlex.text.han import simplified

_RAREST_KOREAN = -14.0  # a log probability; the commonest nouns have about -6.5


@lru_cache(maxsize=2**17)
def familiarity(lemma: str) -> float:
    """From 0 for a word that general language lacks to 1 for its commonest; a half in any other language."""
    if lemma.isascii() and has_wordnet():
        uses = [sense.frequency for part in lemma.split("-")[-1:] for sense in wordnet().senses(part)]
        return min((0.7 * bool(uses) + is_listed(lemma) + math.log1p(sum(uses))) / 7, 1.0)
    language = language_of(lemma)
    if language == "zh" and is_installed("jieba"):
        return min(math.log1p(_chinese_counts().get(simplified(lemma), 0)) / 10, 1.0)
    if language == "ko" and is_installed("kiwipiepy"):
        return min(max((kiwi_log_probability(lemma) - _RAREST_KOREAN) / 7.5, 0.0), 1.0)
    return 0.5


@cache
def _chinese_counts() -> dict[str, int]:
    return {word: int(count) for word, count, _ in map(str.split, jieba_dictionary())}
