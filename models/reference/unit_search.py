"""Reference implementation of `layers.unit_search`: every way to cover a source with units, with no beam."""

from collections.abc import Iterator, Sequence


def coverings(source: str, unit_chunks: Sequence[str]) -> Iterator[list[int]]:
    if not source:
        yield []
    for unit, chunk in enumerate(unit_chunks):
        if source.startswith(chunk):
            for rest in coverings(source[len(chunk) :], unit_chunks):
                yield [unit, *rest]
