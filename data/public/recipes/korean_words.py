"""What tells a real Korean spelling of a name from a wrong one: Kiwi's vocabulary, and likeness in sound."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from anyascii import anyascii
from rapidfuzz.distance import Indel

from hanlex.core.extras import import_extra
from hanlex.data.public.recipes.recipe import Package

ALIKE = 0.5  # a pair that sounds less alike is taken for a mistake or a translation
_CITY_SUFFIX = re.compile(" (?:시|군|구|현|주|읍|정|촌|진)$")

KIWI = Package(
    "kiwipiepy", "The Korean nouns and names of Kiwi's vocabulary, by Minchul Lee, under Apache-2.0.", "korean"
)

_BY_FREQUENCY = 75_000  # Kiwi's first morphemes are in order of frequency. Dialect words and titles follow
_HANGUL_NAME = re.compile("[가-힣]{1,12}(?: [가-힣]{1,12}){0,3}")
_SOUND_CLASSES = str.maketrans("bfvdgqczjxr", "ppptkkssssl", "aeiouywh -'")


def korean_words() -> Counter[str]:
    """With rough frequencies, by Zipf's law. Each word of a name of several counts too."""
    kiwi = import_extra("kiwipiepy", "korean", "This needs Kiwi's vocabulary").Kiwi()
    words = Counter[str]()
    for rank in count():
        try:
            morpheme = kiwi.morpheme(rank)
        except ValueError:  # past the last
            break
        is_common = rank < _BY_FREQUENCY
        if (morpheme.tag == "NNP" or (morpheme.tag == "NNG" and is_common)) and _HANGUL_NAME.fullmatch(morpheme.form):
            words[morpheme.form] += 10 * _BY_FREQUENCY // (rank + 1000) if is_common else 1
            words.update(morpheme.form.split() if " " in morpheme.form else ())
    return words


def sound_likeness(latin: str, hangul: str) -> float:
    """From 0 to 1, mostly by classes of consonants. It is enough to tell a transliteration from a translation."""
    first, second = anyascii(latin).lower(), anyascii(hangul).lower().replace("eu", "").replace("ng", "n")
    by_letters = Indel.normalized_similarity(first.replace(" ", ""), second.replace(" ", ""))
    first = re.sub("c(?![eiyh])", "k", first.replace("ng", "n")).replace("x", "ks")
    classes = (re.sub(r"(.)\1+", r"\1", text.translate(_SOUND_CLASSES)) for text in (first, second))
    return (2 * Indel.normalized_similarity(*classes) + by_letters) / 3


def best_spelling(frequencies: Mapping[str, int], name: str, spellings: Sequence[str]) -> str | None:
    """A common Korean word may sound unlike the English name, as 뮌헨 does. Any other must sound like it."""

    def merit(spelling: str) -> float:
        frequency = frequencies.get(spelling, 0)
        return sound_likeness(name, spelling) + 0.15 * bool(frequency) + 0.04 * math.log1p(frequency)

    best = max((_CITY_SUFFIX.sub("", spelling) for spelling in spellings), key=merit)
    return best if merit(best) >= ALIKE + 0.1 else None
