"""What `analyze` is asked to read: lines of raw text, wrapped paragraphs, or sentences that are cut into words."""

from collections.abc import Iterator
from typing import Any

from hanlex.core.files import PathLike
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.sentence_items import read_sentence_items
from hanlex.text.paragraphs import wrapped_runs


def read_document_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """The lines of a wrapped paragraph are one item, unless the options name the format."""
    for items in read_sentence_items(path, options, "tag"):
        if options.format or not all(isinstance(item, str) for item in items):
            yield items
        else:
            yield ["\n".join(items[first:stop]) for first, stop in wrapped_runs(items)]
