"""Reference implementation of `layers.span_match`: every way to match a word's units with a span of a sentence."""

from collections.abc import Iterator

Match = tuple[int, int, int | None]  # the unit's last letter, its size, and its character if it has one


def matchings(letters: int, longest_unit: int, start: int, end: int) -> Iterator[list[Match]]:
    if letters == 0 and start == end:
        yield []
    for size in range(1, min(longest_unit, letters) + 1):
        for rest in matchings(letters - size, longest_unit, start, end):
            yield [*rest, (letters - 1, size, None)]
        for rest in matchings(letters - size, longest_unit, start, end - 1) if start < end else ():
            yield [*rest, (letters - 1, size, end - 1)]
