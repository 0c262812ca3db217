"""What every kind of analysis does first: an item as paragraphs of raw text, or as one sentence of given words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.text.paragraphs import paragraph_bounds
from hanlex.text.sentences import Item, Sentence, with_offsets


class Part(NamedTuple):
    item: int
    shift: int  # where its text starts in the item's
    content: str | Sentence


def parts_of_items(items: Sequence[Item]) -> Iterator[Part]:
    for number, item in enumerate(items):
        if isinstance(item, str):
            yield from (Part(number, start, item[start:end]) for start, end in paragraph_bounds(item))
        elif item.words:
            yield Part(number, 0, with_offsets(item))
