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
