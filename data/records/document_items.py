"""What `analyze` is asked to read: lines of raw text, wrapped paragraphs, or sentences that are cut into words."""

from collections.abc import Iterator
from typing import Any

from hanlex.core.files import PathLike
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.sentence_items import read_sentence_items
from hanlex.text.paragraphs import unfinished_lines, wrapped_runs


def read_document_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """The lines of a wrapped paragraph are one item, unless the options name the format."""
    held: list[str] = []
    for items in read_sentence_items(path, options, "tag"):
        if options.format or not all(isinstance(item, str) for item in items):
            yield items
            continue
        lines = held + items
        # A program that sends one line waits for its answer.
        done = len(lines) - (unfinished_lines(lines) if len(items) > 1 else 0)
        held = lines[done:]
        yield _paragraphs(lines[:done])
    yield from [_paragraphs(held)] if held else []


def _paragraphs(lines: list[str]) -> list[str]:
    return ["\n".join(lines[first:stop]) for first, stop in wrapped_runs(lines)]
