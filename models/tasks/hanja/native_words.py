"""The words that only sound Sino-Korean, and the common Sino-Korean words of one syllable."""

from functools import cache

from hanlex.core.packaged import packaged_text


@cache
def native_words() -> frozenset[str]:
    return frozenset(_listed("native_words.txt"))


@cache
def one_syllable_words() -> dict[str, str]:
    return {pair[0]: pair[1] for pair in _listed("one_syllable_words.txt")}


def _listed(name: str) -> list[str]:
    lines = packaged_text(__file__, name).splitlines()
    return [word for line in lines if not line.startswith("#") for word in line.split()]
