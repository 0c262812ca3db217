"""Cutting text into the longest words of a list."""

from collections.abc import Container, Iterator


def longest_matches(text: str, words: Container[str], longest: int, shortest: int = 1) -> Iterator[tuple[int, int]]:
    """The spans of the words found, from the left. Characters that start no word are passed over."""
    start = 0
    while start < len(text):
        for end in range(min(start + longest, len(text)), start + shortest - 1, -1):
            if text[start:end] in words:
                yield start, end
                start = end
                break
        else:
            start += 1


def cut_longest(text: str, words: Container[str], longest: int, backward: bool = False) -> list[str]:
    """All of the text, from its start or from its end. A character that is in no word found stands alone."""
    pieces = []
    rest = range(len(text))
    while rest:
        for size in range(min(longest, len(rest)), 0, -1):
            word = text[rest.stop - size : rest.stop] if backward else text[rest.start : rest.start + size]
            if word in words:
                break
        pieces.append(word)
        rest = rest[: -len(word)] if backward else rest[len(word) :]
    return pieces[::-1] if backward else pieces
